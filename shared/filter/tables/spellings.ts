import { FoldedText } from '../characters/folded-text.ts';
import { skeletonCode } from '../characters/leet.ts';
import { mergesIntoAnother } from '../characters/simplified.ts';
import { codeOf, LETTER, SYMBOL, WORD } from '../characters/unit.ts';
import type { Amended } from '../compile.ts';
import { hostNameOf } from '../guards/hosts.ts';
import { MIN_LETTERS_TO_JOIN } from '../matching/run-together.ts';
import { parseTerm, type Term } from '../term.ts';
import { type Entries, profileEntryOf, Role, roleOf, ruleEntryOf, textOf } from './entries.ts';
import { type Profile, readProfile } from './profile.ts';
import { hasSkeleton } from './tables.ts';

const CACHE_SIZE = 16_384;
const MAX_PROFILES = 10_000;

/** A term, alias, word of a pair or allow phrase. It is read from the tables when a scan reports it as a candidate. */
export interface Spelling {
  /** These numbers identify the spelling and its rule within one filter. */
  id: number;
  rule: number;
  role: number;
  /** Hits report this as their term. */
  term: string;
  /** This is the spelling as written, without wildcards. */
  text: string;
  profile: Profile;
  removed: boolean;
  units: number[];
  /** This combines the flags of all units. */
  flags: number;
  letters: number;
  evasions: boolean;
  /** These say whether the start and the end must be at the edge of a word. */
  closedStart: boolean;
  closedEnd: boolean;
  /** This is true if the spelling needs no edge in a name. */
  strong: boolean;
  /** This is true if the spelling may be run together with other terms. */
  joins: boolean;
  /** This is false for the key of an expression, and for a term whose pinyin is a key too. */
  isOnlyTerm: boolean;
  /** This is the number of symbols in its whole skeleton. */
  skeletonLength: number;
  /** This is true for one character that folds into an everyday one, which it must not match. */
  onlyAsWritten: boolean;
  /** If the spelling is a host name, this is its canonical form. */
  host: string | undefined;
  /** In the text with this serial number, every start before `tried` has been tried. */
  serial: number;
  tried: number;
}

const folded = new FoldedText();

export function hostOf({ text, openStart, openEnd }: Term): string | undefined {
  return openStart || openEnd || !text.includes('.') ? undefined : hostNameOf(text);
}

/** A short or mild term is inside too many innocent names. */
const isStrong = (letters: number, severity: number) => (severity > 1 && letters > 3) || (severity > 2 && letters > 2);

/** Tells whether a text is one symbol or character that folding would widen, such as ㈠ or 麴. */
function widens(text: string, flags: number): boolean {
  if (text.length > 2 || [...text].length > 1 || flags & SYMBOL) return false;
  return /[\p{S}\p{No}]/u.test(text) || mergesIntoAnother(codeOf(text));
}

function skeletonLengthOf(units: readonly number[]): number {
  let length = 0;
  for (let at = 0, previous = 0; at < units.length; at++) {
    const code = skeletonCode(units[at]);
    if (code === 0 || (code === previous && units[at] & WORD)) continue;
    previous = code;
    length++;
  }
  return length;
}

/** Returns where a dictionary of the base tables now stands in the list, or -1 if it was replaced or deleted. */
const placeOf = (index: number, amended: readonly Amended[]) =>
  amended[0]?.baseIndex === undefined ? index : amended.findIndex(({ baseIndex }) => baseIndex === index);

/** Gives a profile from the base tables the index that its dictionary now has. */
const placed = (profile: Profile, amended: readonly Amended[]): Profile => ({
  ...profile,
  dictionary: placeOf(profile.dictionary, amended),
});

/** Reads spellings on demand, and keeps a fixed number of them. */
export class Spellings {
  readonly #tables: Entries;
  readonly #firstId: number;
  readonly #amended: readonly Amended[];
  /** For each dictionary, this holds the rules and phrases that were removed after these tables were compiled. */
  readonly #removals: { rules: Set<string>; phrases: Set<string> }[];
  readonly #cache = new Array<Spelling | undefined>(CACHE_SIZE).fill(undefined);
  readonly #profiles = new Map<number, Profile>();

  constructor(tables: Entries, amended: readonly Amended[], firstId: number) {
    this.#tables = tables;
    this.#firstId = firstId;
    this.#amended = amended;
    this.#removals = amended.map((each) => ({ rules: new Set(each.removed), phrases: new Set(each.disallowed) }));
  }

  get(entry: number): Spelling {
    const cached = this.#cache[entry & (CACHE_SIZE - 1)];
    if (cached !== undefined && cached.id === this.#firstId + entry) return cached;
    const spelling = this.#read(entry);
    this.#cache[entry & (CACHE_SIZE - 1)] = spelling;
    return spelling;
  }

  #isRemovedAt(place: number, key: string, role: number): boolean {
    return place < 0 || (this.#removals[place]?.[role === Role.allow ? 'phrases' : 'rules'].has(key) ?? false);
  }

  #profileOf(entry: number): Profile {
    const id = profileEntryOf(this.#tables, entry);
    const profile = this.#profiles.get(id) ?? placed(readProfile(this.#tables, entry), this.#amended);
    if (this.#profiles.size === MAX_PROFILES) this.#profiles.clear();
    this.#profiles.set(id, profile);
    return profile;
  }

  #read(entry: number): Spelling {
    const tables = this.#tables;
    const firstId = this.#firstId;
    const role = roleOf(tables, entry);
    const profile = this.#profileOf(entry);
    const written = textOf(tables, entry);
    const rule = ruleEntryOf(tables, entry);
    const key = rule === entry ? written : textOf(tables, rule);
    const term = parseTerm(written);
    const { text, openStart, openEnd } = term;
    const units = [...folded.load(text).units.subarray(0, folded.length)];
    const isRule = role !== Role.allow;
    const letters = units.filter((unit) => unit & LETTER).length;
    const evasions = isRule && profile.evasions && hasSkeleton(folded);
    const isTerm = role === Role.term || role === Role.alias;
    return {
      id: firstId + entry,
      rule: firstId + rule,
      role,
      term: role === Role.alias ? parseTerm(key).text : text,
      text,
      profile,
      removed: this.#isRemovedAt(profile.dictionary, key, role),
      units,
      flags: folded.flags,
      letters,
      evasions,
      closedStart: isRule && !openStart && (units[0] & WORD) !== 0,
      closedEnd: isRule && !openEnd && (units[units.length - 1] & WORD) !== 0,
      strong: evasions && isStrong(letters, profile.severity),
      joins: evasions && isTerm && letters === units.length && letters >= MIN_LETTERS_TO_JOIN,
      isOnlyTerm: role !== Role.pattern && !profile.homophones,
      skeletonLength: skeletonLengthOf(units),
      onlyAsWritten: isRule && widens(text, folded.flags),
      host: hostOf(term),
      serial: 0,
      tried: 0,
    };
  }
}
