import { type DetectRule, patternOfKey, type RegexRule } from '../../dictionary/schema.ts';
import { FoldedText } from '../characters/folded-text.ts';
import { skeletonCode } from '../characters/leet.ts';
import { LETTER, WORD } from '../characters/unit.ts';
import type { Amended } from '../compile.ts';
import { parseTerm } from '../term.ts';
import type { Profile } from './profile.ts';
import { ROLE_BITS, Role, roleOf, type Tables, textOf } from './tables.ts';

const CACHE_SIZE = 16_384;
const MAX_PROFILES = 10_000;

/** A term, alias, word of a pair or allow phrase, read out of the tables because some text came near it. */
export interface Spelling {
  entry: number;
  /** The same for all spellings of one rule, and for no others in these tables. */
  rule: number;
  role: number;
  /** What its hits report. */
  term: string;
  /** Itself as written, without wildcards. */
  text: string;
  profile: Profile;
  removed: boolean;
  units: number[];
  /** Every flag that one of its units has. */
  flags: number;
  letters: number;
  /** The first code of its skeleton. */
  lead: number;
  evasions: boolean;
  /** Whether each end must be a word's edge. */
  closedStart: boolean;
  closedEnd: boolean;
  /** In the text with this serial number, every start before `tried` has been tried. */
  serial: number;
  tried: number;
}

export interface PatternEntry {
  key: string;
  rule: RegexRule | DetectRule;
  profile: Profile;
}

function readProfile(tables: Tables, entry: number): Profile {
  return JSON.parse(textOf(tables, tables.entries[2 * entry + 1] >>> ROLE_BITS));
}

export function readPatterns(tables: Tables): PatternEntry[] {
  return [...tables.patterns].map((entry) => {
    const key = textOf(tables, entry);
    return { key, rule: patternOfKey(key), profile: readProfile(tables, entry) };
  });
}

const folded = new FoldedText();

/** Reads spellings on demand, and keeps a fixed number of them. */
export class Spellings {
  private readonly tables: Tables;
  /** By dictionary: the removal marks that apply to these tables. */
  private readonly removals: { rules: Set<string>; phrases: Set<string> }[];
  private readonly cache: (Spelling | undefined)[] = new Array(CACHE_SIZE).fill(undefined);
  private readonly profiles = new Map<number, Profile>();

  constructor(tables: Tables, amended: readonly Amended[]) {
    this.tables = tables;
    this.removals = amended.map((each) => ({ rules: new Set(each.removed), phrases: new Set(each.disallowed) }));
  }

  get(entry: number): Spelling {
    const cached = this.cache[entry & (CACHE_SIZE - 1)];
    if (cached !== undefined && cached.entry === entry) return cached;
    const spelling = this.read(entry);
    this.cache[entry & (CACHE_SIZE - 1)] = spelling;
    return spelling;
  }

  isRemoved(dictionary: number, key: string): boolean {
    return this.removals[dictionary]?.rules.has(key) ?? false;
  }

  private profileOf(entry: number): Profile {
    const id = this.tables.entries[2 * entry + 1] >>> ROLE_BITS;
    const profile = this.profiles.get(id) ?? readProfile(this.tables, entry);
    if (this.profiles.size === MAX_PROFILES) this.profiles.clear();
    this.profiles.set(id, profile);
    return profile;
  }

  private read(entry: number): Spelling {
    const { tables } = this;
    const role = roleOf(tables, entry);
    const profile = this.profileOf(entry);
    const written = textOf(tables, entry);
    const { text, openStart, openEnd } = parseTerm(written);
    const ownerRole = role === Role.alias ? Role.term : role === Role.first || role === Role.second ? Role.pair : role;
    let rule = entry;
    while (rule > 0 && roleOf(tables, rule) !== ownerRole) rule--;
    const key = rule === entry ? written : textOf(tables, rule);

    const phrase = role === Role.allow;
    const removals = this.removals[profile.dictionary];
    folded.load(text);
    const units: number[] = [];
    let letters = 0;
    let lead = 0;
    for (let at = 0; at < folded.length; at++) {
      units.push(folded.units[at]);
      if (folded.units[at] & LETTER) letters++;
      lead ||= skeletonCode(folded.units[at]);
    }
    return {
      entry,
      rule,
      role,
      term: role === Role.alias ? parseTerm(key).text : text,
      text,
      profile,
      removed: units.length === 0 || ((phrase ? removals?.phrases : removals?.rules)?.has(key) ?? false),
      units,
      flags: folded.flags,
      letters,
      lead,
      evasions: profile.evasions && !phrase && lead !== 0,
      closedStart: !phrase && !openStart && (folded.units[0] & WORD) !== 0,
      closedEnd: !phrase && !openEnd && (folded.before(folded.length) & WORD) !== 0,
      serial: 0,
      tried: 0,
    };
  }
}
