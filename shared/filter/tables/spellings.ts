import { FoldedText } from '../characters/folded-text.ts';
import { LETTER, WORD } from '../characters/unit.ts';
import type { Amended } from '../compile.ts';
import { parseTerm } from '../term.ts';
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
  /** In the text with this serial number, every start before `tried` has been tried. */
  serial: number;
  tried: number;
}

const folded = new FoldedText();

/** Reads spellings on demand, and keeps a fixed number of them. */
export class Spellings {
  readonly #tables: Entries;
  readonly #firstId: number;
  /** For each dictionary, this holds the rules and phrases that were removed after these tables were compiled. */
  readonly #removals: { rules: Set<string>; phrases: Set<string> }[];
  readonly #cache = new Array<Spelling | undefined>(CACHE_SIZE).fill(undefined);
  readonly #profiles = new Map<number, Profile>();

  constructor(tables: Entries, amended: readonly Amended[], firstId: number) {
    this.#tables = tables;
    this.#firstId = firstId;
    this.#removals = amended.map((each) => ({ rules: new Set(each.removed), phrases: new Set(each.disallowed) }));
  }

  get(entry: number): Spelling {
    const cached = this.#cache[entry & (CACHE_SIZE - 1)];
    if (cached !== undefined && cached.id === this.#firstId + entry) return cached;
    const spelling = this.#read(entry);
    this.#cache[entry & (CACHE_SIZE - 1)] = spelling;
    return spelling;
  }

  isRemoved(dictionary: number, key: string, role: number): boolean {
    return this.#removals[dictionary]?.[role === Role.allow ? 'phrases' : 'rules'].has(key) ?? false;
  }

  #profileOf(entry: number): Profile {
    const id = profileEntryOf(this.#tables, entry);
    const profile = this.#profiles.get(id) ?? readProfile(this.#tables, entry);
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
    const { text, openStart, openEnd } = parseTerm(written);
    const units = [...folded.load(text).units.subarray(0, folded.length)];
    const isRule = role !== Role.allow;
    return {
      id: firstId + entry,
      rule: firstId + rule,
      role,
      term: role === Role.alias ? parseTerm(key).text : text,
      text,
      profile,
      removed: this.isRemoved(profile.dictionary, key, role),
      units,
      flags: folded.flags,
      letters: units.filter((unit) => unit & LETTER).length,
      evasions: isRule && profile.evasions && hasSkeleton(folded),
      closedStart: isRule && !openStart && (units[0] & WORD) !== 0,
      closedEnd: isRule && !openEnd && (units[units.length - 1] & WORD) !== 0,
      serial: 0,
      tried: 0,
    };
  }
}
