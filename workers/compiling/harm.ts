/** Tries a list on ordinary chat, to warn of terms such as `you` or `的` before they mask half of all messages. */
import type { Harm, PreviewMessage, TermCount } from '../../shared/dictionary/api.ts';
import { builtinDictionaries, builtinNames, ordinaryChat } from '../../shared/dictionary/builtin.ts';
import { compile } from '../../shared/filter/compile.ts';
import { type Filter, openFilter } from '../../shared/filter/filter.ts';
import type { Dictionary, Rule } from '../../shared/filter/schema.ts';
import { parseTerm } from '../../shared/filter/term.ts';

/** A list is harmful if it hits more than this share of one sample. */
const HARMFUL_SHARE = 0.03;
/** A few messages say nothing about a share. */
const MIN_TRAFFIC = 50;
const WORST_TERMS = 10;
/** A longer list is not compiled whole. Only its terms that may occur in the chat as they are written are tried. */
const MAX_RULES_TRIED_WHOLE = 100_000;
const PIECE_LENGTH = 4;

let samples: Map<string, string[]> | undefined;
let builtinFilter: Filter | undefined;

/** Returns the sample of ordinary chat of each built-in language. */
export function ordinarySamples(): Map<string, string[]> {
  samples ??= new Map(builtinNames().map((name) => [name, ordinaryChat(name)]));
  return samples;
}

/** Tells whether the built-in dictionaries hit a text, which then does not count as ordinary. */
export function isAbuse(text: string): boolean {
  builtinFilter ??= openFilter(compile(builtinDictionaries(builtinNames())));
  return builtinFilter.check(text).hits.length > 0;
}

/** Ranks terms by the number of messages that they hit. Each message is given as the terms that hit it. */
export function rankTerms(messages: Iterable<string[]>, limit: number): TermCount[] {
  const counts = new Map<string, number>();
  for (const terms of messages) for (const term of new Set(terms)) counts.set(term, (counts.get(term) ?? 0) + 1);
  return Array.from(counts, ([term, count]) => ({ term, count }))
    .sort((a, b) => b.count - a.count)
    .slice(0, limit);
}

const writtenTerm = (rule: Rule) => (typeof rule === 'string' ? rule : 'term' in rule ? rule.term : undefined);

function rulesWorthTrying(rules: Rule[], texts: string[]): Rule[] {
  if (rules.length <= MAX_RULES_TRIED_WHOLE) return rules;
  const pieces = new Set<string>();
  for (const text of texts.map((each) => each.slice(0, 200).toLowerCase())) {
    for (let at = 0; at < text.length; at++) {
      for (let length = 2; length <= PIECE_LENGTH; length++) pieces.add(text.slice(at, at + length));
    }
  }
  return rules.filter((rule) => {
    const text = parseTerm(writtenTerm(rule) ?? '').text.toLowerCase();
    return text.length < 2 || (pieces.has(text.slice(0, PIECE_LENGTH)) && pieces.has(text.slice(-PIECE_LENGTH)));
  });
}

/** Returns the terms under which a rule's hits are reported. */
function reportedTerms(rule: Rule): string[] {
  if (typeof rule === 'string') return [parseTerm(rule).text];
  if ('term' in rule) return [parseTerm(rule.term).text];
  if ('pair' in rule) return rule.pair.flat().map((word) => parseTerm(word).text);
  return 'regex' in rule ? [rule.regex] : 'detect' in rule ? [rule.detect] : [rule.model.name];
}

/** Returns what a dictionary would do to ordinary chat, or undefined if it hits little of it. */
export function findHarm(dictionary: Dictionary, recent: PreviewMessage[] = []): Harm | undefined {
  // A flood counts as one message.
  const traffic = [...new Map(recent.map((message) => [message.text, message])).values()];
  const rules = rulesWorthTrying(dictionary.rules, [
    ...[...ordinarySamples().values()].flat(),
    ...traffic.map(({ text }) => text),
  ]);
  const compiled = compile([{ ...dictionary, rules }]);
  const scoped = openFilter(compiled);
  const unscoped = openFilter({ ...compiled, dictionaries: [{ ...compiled.dictionaries[0], rooms: undefined }] });

  const harmful: Harm['samples'] = [];
  const hitMessages: string[][] = [];
  const isHarmful = (hit: unknown[], all: unknown[]) => hit.length > HARMFUL_SHARE * all.length;
  const tryOn = (sample: string, messages: PreviewMessage[], filter: Filter) => {
    let hit = messages
      .map(({ text, room, roles }) => filter.check(text, { room, roles }))
      // Traffic holds the very spam that a model has learned from, so a model is judged on the samples alone.
      .map(({ hits }) => (sample === 'traffic' ? hits.filter(({ score }) => score === undefined) : hits))
      .map((hits, at) => ({ text: messages[at].text, terms: hits.map(({ term }) => term) }))
      .filter(({ terms }) => terms.length > 0);
    // Real traffic holds real abuse, and a list does no harm by hitting that.
    if (sample === 'traffic' && isHarmful(hit, messages)) hit = hit.filter(({ text }) => !isAbuse(text));
    if (!isHarmful(hit, messages)) return;
    harmful.push({ sample, messages: messages.length, hit: hit.length });
    hitMessages.push(...hit.map(({ terms }) => terms));
  };
  if (traffic.length >= MIN_TRAFFIC) tryOn('traffic', traffic, scoped);
  for (const [name, texts] of ordinarySamples())
    tryOn(
      name,
      texts.map((text) => ({ text })),
      unscoped,
    );
  if (harmful.length === 0) return undefined;

  const terms = rankTerms(hitMessages, WORST_TERMS);
  const rankOf = (rule: Rule) => terms.findIndex(({ term }) => reportedTerms(rule).includes(term));
  const worst = new Set(terms.map(({ term }) => term));
  return {
    samples: harmful.sort((a, b) => b.hit / b.messages - a.hit / a.messages),
    terms,
    // A model is far too long for a command line.
    remove: rules
      .filter((rule) => typeof rule === 'string' || !('model' in rule))
      .filter((rule) => reportedTerms(rule).some((term) => worst.has(term)))
      .sort((a, b) => rankOf(a) - rankOf(b))
      .map((rule) => writtenTerm(rule) ?? rule),
  };
}
