// A host name is an address and not a word, so a term that is one must not match a similar address.
import { normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { codeOf, same, WORD } from '../characters/unit.ts';
import { TOP_LEVEL_DOMAINS } from '../generated/top-level-domains.ts';
import type { Span } from '../result.ts';

const MAX_HOST_CHARACTERS = 253;
const HOST_NAME = /^(?:[\p{L}\p{N}][\p{L}\p{M}\p{N}-]{0,62}\.)+([\p{L}\p{N}-]{2,63})$/u;
/** These endings are reserved, so the list of top-level domains leaves them out. */
const RESERVED_ENDING = /^(?:example|test|invalid|localhost|local|internal|onion|xn--.+)$/;
const [DOT, HYPHEN] = [codeOf('.'), codeOf('-')];

let topLevelDomains: Set<string> | undefined;

export function isTopLevelDomain(label: string): boolean {
  topLevelDomains ??= new Set(TOP_LEVEL_DOMAINS.split(' '));
  return topLevelDomains.has(label);
}

/** Returns a host as a browser reads it. Case, width and invisible characters do not count, but accents do. */
function canonical(typed: string): string {
  return normalized(typed, 'NFKC')
    .toLowerCase()
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '');
}

/** Returns the canonical form of a valid host name, or undefined for any other text. */
export function hostNameOf(text: string): string | undefined {
  const host = canonical(text);
  const ending = host.length <= MAX_HOST_CHARACTERS ? HOST_NAME.exec(host)?.[1] : undefined;
  return ending !== undefined && (isTopLevelDomain(ending) || RESERVED_ENDING.test(ending)) ? host : undefined;
}

/** Extends a span of units over the labels that are attached to it. */
export function wholeHost({ units }: FoldedText, { start, end }: Span): Span {
  const reach = (from: number, direction: 1 | -1) => {
    let last = from;
    for (let at = from + direction; at >= 0 && Math.abs(at - from) <= MAX_HOST_CHARACTERS; at += direction) {
      if (units[at] & WORD) last = at;
      else if (!same(units[at], HYPHEN) && !(same(units[at], DOT) && at - direction === last)) break;
    }
    return last;
  };
  return { start: reach(start, -1), end: reach(end - 1, 1) + 1 };
}

/** Tells whether a match of `host` names another host. A subdomain, or the host with fillers, is the same host. */
export function isAnotherHost(text: FoldedText, host: string, match: Span): boolean {
  const lettersOf = (name: string) => name.replace(/[^\p{L}\p{M}\p{N}]/gu, '');
  const typed = canonical(text.typed(match.start, match.end));
  if (lettersOf(typed) !== lettersOf(host)) return true;
  const { start, end } = wholeHost(text, match);
  const [before, after] = [text.folded(start, match.start), text.folded(match.end, end)];
  return [typed, host].some((middle) => {
    const whole = hostNameOf(before + middle + after);
    return whole !== undefined && whole !== host && !whole.endsWith(`.${host}`);
  });
}
