import { buildAutomaton } from '../automaton/build.ts';
import { IntList, shareInts } from '../automaton/int-list.ts';
import { Keys } from '../automaton/keys.ts';
import { MAX_DEPTH } from '../automaton/layout.ts';
import { type KeyForm, LITERAL, SKELETON } from '../automaton/steps.ts';
import { FoldedText } from '../characters/folded-text.ts';
import { lettersOf, syllablesOf } from '../characters/pinyin.ts';
import { CODE, SPACE, UNSPACED } from '../characters/unit.ts';
import { requiredLiterals } from '../rules/required-literals.ts';
import { type DetectRule, type Dictionary, type RegexRule, type Rule, type RuleDefaults, ruleKey } from '../schema.ts';
import { parseTerm } from '../term.ts';
import { EntryWriter, Role } from './entries.ts';
import { isSameProfile, type Profile, profileOf } from './profile.ts';
import { hostOf } from './spellings.ts';
import { hasSkeleton, type Tables } from './tables.ts';

/**
 * The automaton holds at least this many letters of each key, and a Chinese character counts as two. Large dictionaries
 * keep fewer letters to save memory. Small ones keep more, so that scans report fewer candidates.
 */
const KEPT_LETTERS = { small: 12, large: 6 };
const LARGE_FROM_RULES = 100_000;

const folded = new FoldedText();

function takesEvasions({ rules, defaults }: Dictionary): boolean {
  const byDefault = defaults?.evasions ?? true;
  return rules.some((rule) => (typeof rule === 'string' ? byDefault : (rule.evasions ?? byDefault)));
}

class TableWriter {
  #widestGap = 0;
  #hasHostTerms = false;
  #lastTerm: { profile: Profile; entry: number } | undefined;
  readonly #entries = new EntryWriter();
  readonly #patterns = new IntList();
  readonly #profiles = new Map<string, number>();
  readonly #keys = { skeleton: new Keys(), literal: new Keys(), gapHomophone: new Keys(), allow: new Keys() };
  readonly #keptLetters: number;
  /**
   * Rules without evasions also go into the skeleton automaton when there is one, so that clean text is scanned once.
   */
  readonly #useSkeletons: boolean;

  constructor(dictionaries: readonly Dictionary[]) {
    const rules = dictionaries.reduce((sum, each) => sum + each.rules.length, 0);
    this.#keptLetters = rules < LARGE_FROM_RULES ? KEPT_LETTERS.small : KEPT_LETTERS.large;
    this.#useSkeletons = dictionaries.some(takesEvasions);
  }

  addDictionary({ rules, allow = [], defaults = {} }: Dictionary, index: number): void {
    if (rules.length + allow.length === 0) return;
    const profile = profileOf(index, defaults, { term: '' });
    const shared = this.#addProfile(profile);
    for (const rule of rules) {
      if (typeof rule === 'string') this.#addSpelling(rule, Role.term, shared, profile);
      else this.#addRule(rule, index, defaults);
    }
    for (const phrase of allow) {
      folded.load(parseTerm(phrase).text);
      this.#addKey(this.#keys.allow, this.#entries.add(phrase, Role.allow, shared), LITERAL);
    }
  }

  finish(): Tables {
    return {
      ...this.#entries.finish(),
      patterns: this.#patterns.toShared(),
      widestGap: shareInts([this.#widestGap]),
      hostTerms: shareInts([Number(this.#hasHostTerms)]),
      skeleton: buildAutomaton(this.#keys.skeleton),
      literal: buildAutomaton(this.#keys.literal),
      gapHomophone: buildAutomaton(this.#keys.gapHomophone),
      allow: buildAutomaton(this.#keys.allow),
    };
  }

  #addRule(rule: Exclude<Rule, string>, dictionary: number, defaults: RuleDefaults): void {
    const profile = profileOf(dictionary, defaults, rule);
    if ('term' in rule) {
      const shared = this.#addTermProfile(profile);
      this.#addSpelling(rule.term, Role.term, shared, profile);
      for (const alias of rule.aliases ?? []) this.#addSpelling(alias, Role.alias, shared, profile);
    } else if ('pair' in rule) {
      const shared = this.#addProfile(profile);
      this.#entries.add(ruleKey(rule), Role.pair, shared);
      for (const word of rule.pair[0]) this.#addSpelling(word, Role.first, shared, profile);
      for (const word of rule.pair[1]) this.#addSpelling(word, Role.second, shared, profile);
    } else if ('model' in rule) {
      const shared = this.#addProfile(profile);
      this.#patterns.push(this.#entries.add(ruleKey(rule), Role.pattern, shared));
      this.#entries.add(atob(rule.model.weights), Role.alias, shared);
    } else {
      this.#addPattern(rule, profile);
    }
  }

  #addPattern(rule: RegexRule | DetectRule, profile: Profile): void {
    const literals = 'regex' in rule ? requiredLiterals(rule.regex) : [];
    const shared = this.#addProfile({ ...profile, hasKeys: literals.length > 0 });
    const entry = this.#entries.add(ruleKey(rule), Role.pattern, shared);
    this.#patterns.push(entry);
    for (const literal of literals) this.#addScannedKey(literal, entry);
  }

  /** Makes the first pass report `entry` as a candidate wherever it finds `text`. */
  #addScannedKey(text: string, entry: number): void {
    folded.load(text);
    if (this.#useSkeletons) this.#addKey(this.#keys.skeleton, entry, SKELETON);
    else this.#addKey(this.#keys.literal, entry, LITERAL);
  }

  /** Neighbouring terms usually have the same profile, and comparing two is far quicker than writing one as JSON. */
  #addTermProfile(profile: Profile): number {
    const last = this.#lastTerm;
    if (last !== undefined && isSameProfile(profile, last.profile)) return last.entry;
    this.#lastTerm = { profile, entry: this.#addProfile(profile) };
    return this.#lastTerm.entry;
  }

  #addProfile(profile: Profile): number {
    this.#widestGap = Math.max(this.#widestGap, profile.gap);
    const json = JSON.stringify(profile);
    const entry = this.#profiles.get(json) ?? this.#entries.add(json, Role.profile, 0);
    this.#profiles.set(json, entry);
    return entry;
  }

  #addSpelling(written: string, role: number, profileEntry: number, profile: Profile): void {
    const entry = this.#entries.add(written, role, profileEntry);
    const term = parseTerm(written);
    folded.load(term.text);
    this.#hasHostTerms ||= hostOf(term) !== undefined;
    if (this.#useSkeletons && hasSkeleton(folded)) this.#addKey(this.#keys.skeleton, entry, SKELETON);
    else this.#addKey(this.#keys.literal, entry, LITERAL);
    const bySound = profile.homophones && (folded.flags & UNSPACED) !== 0;
    if (bySound || (profile.gap > 0 && folded.length > 1)) this.#addGapHomophoneKey(entry, bySound);
  }

  /** Writes the loaded term as a Scanner would read it. */
  #addKey(keys: Keys, entry: number, form: KeyForm): void {
    const { units, length } = folded;
    let depth = 0;
    let minDepth = 0;
    for (let at = 0, previous = 0, letters = 0; at < length && depth < MAX_DEPTH; at++) {
      const unit = units[at];
      const code = form.codeOf(unit);
      if (code === 0 || (code === previous && unit & form.runs)) continue;
      keys.append(code);
      previous = code;
      depth++;
      if (letters < this.#keptLetters) minDepth = depth;
      letters += unit & UNSPACED ? 2 : 1;
    }
    if (depth > 0) keys.finish(entry, minDepth);
  }

  #addGapHomophoneKey(entry: number, bySound: boolean): void {
    const { units, length } = folded;
    if (length > MAX_DEPTH) return;
    const syllables = bySound ? syllablesOf(folded.folded(0, length)) : [];
    for (let at = 0; at < length; at++) {
      if (units[at] & folded.before(at) & SPACE) continue;
      this.#keys.gapHomophone.append((units[at] & UNSPACED && syllables[at]) || units[at] & CODE);
    }
    this.#keys.gapHomophone.finish(entry, MAX_DEPTH);
    if (!bySound) return;
    const lettersAt = (at: number) =>
      units[at] & UNSPACED && syllables[at] ? lettersOf(syllables[at]) : folded.folded(at, at + 1);
    this.#addPinyinKeys(entry, Array.from({ length }, (_, at) => lettersAt(at)).join(''));
  }

  /**
   * Makes the first pass report a term's pinyin as a candidate. A text without Chinese then needs the search for
   * homophones only when it has such a candidate. The tables spell ü as v, and a folded text spells it as u.
   */
  #addPinyinKeys(entry: number, pinyin: string): void {
    for (const letters of new Set([pinyin, pinyin.replaceAll('v', 'u')])) this.#addScannedKey(letters, entry);
  }
}

export function writeTables(dictionaries: readonly Dictionary[]): Tables {
  const writer = new TableWriter(dictionaries);
  for (const [index, dictionary] of dictionaries.entries()) writer.addDictionary(dictionary, index);
  return writer.finish();
}
