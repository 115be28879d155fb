import { HushgateError } from '../../errors.ts';
import {
  type Dictionary,
  faultOfAllow,
  faultOfRule,
  MAX_RULES,
  type Rule,
  ruleKey,
  type TermRule,
} from '../../filter/schema.ts';
import { faultOfTerm } from '../../filter/term.ts';
import { createDamageTest } from './encoding/damage.ts';
import { looksLikeExpression } from './expressions.ts';
import { excerpt, refuse, type Warnings } from './fault.ts';
import { type OddKind, OddLines } from './odd-lines.ts';
import { RuleSet } from './rule-set.ts';

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: finding them is the point
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/;
/** Most terms are printable ASCII or Chinese with single spaces, and need no tidying. */
const UNTIDY = /[^ -~\u4e00-\u9fff]| {2}|^ | $/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: finding them is the point

/** Text of this length is far over the limit for a term. It will be refused, so it is not tidied. */
const MAX_TIDIED_LENGTH = 1000;
/** Entries have their own limit, because duplicates also take time to read. */
const MAX_ENTRIES = 2 * MAX_RULES;

/** Normalizes a typed or pasted term: it trims it, collapses all kinds of spaces, and composes accents. */
export function tidy(text: string): string {
  if (!UNTIDY.test(text)) return text;
  const trimmed = text.trim();
  if (trimmed.length > MAX_TIDIED_LENGTH) return trimmed;
  const spaced = ` ${trimmed} `.replace(/[\s\u200b]+/g, (gap) => (/\s/.test(gap) ? ' ' : gap));
  return spaced.trim().normalize('NFC');
}

/** Collects the rules of one file. Each is checked as it is added, so that an error can name its line. */
export class RuleList {
  readonly warnings: Warnings;
  /** Describes a position in an error message. Each format sets this, to count lines, rows or items. */
  place = (position: number): string => `line ${position}`;
  /** A file that is a full dictionary is kept here as it is written, and adds no rules. */
  whole: Dictionary | undefined;
  readonly allow = new Set<string>();
  readonly #odd = new OddLines();
  readonly #set = new RuleSet();
  readonly #damageOf = createDamageTest();
  readonly #acceptsDamage: boolean;
  #entries = 0;

  /** With `acceptsDamage`, a term that looks garbled is a warning instead of an error. */
  constructor(warnings: Warnings, { acceptsDamage }: { acceptsDamage: boolean }) {
    this.warnings = warnings;
    this.#acceptsDamage = acceptsDamage;
  }

  get rules(): Rule[] {
    return this.#set.rules;
  }

  add(rule: Rule, position: number): void {
    const fault = faultOfRule(rule);
    if (fault && typeof rule !== 'string') this.refuse(position, fault);
    const isTerm = typeof rule === 'string' || 'term' in rule;
    if (fault) this.odd('unusable', position, () => fault);
    else if (!isTerm || this.#checkTerm(ruleKey(rule), position)) this.#keep(rule, position, isTerm);
  }

  /**
   * Works like `add`, but checks only the term. A table repeats a few sets of other fields, and checks each set once.
   */
  addTerm(rule: TermRule, position: number): void {
    const fault = faultOfTerm(rule.term);
    if (fault) this.odd('unusable', position, () => fault);
    else if (this.#checkTerm(rule.term, position)) this.#keep(rule, position, true);
  }

  /** Adds a rule that was converted from another filter's format, which may have features that hushgate lacks. */
  addConverted(rule: Exclude<Rule, string>, position: number): void {
    const fault = faultOfRule(rule);
    if (fault) this.odd('regex' in rule ? 'unsupported' : 'unusable', position, () => fault);
    else this.add('term' in rule && Object.keys(rule).length === 1 ? rule.term : rule, position);
  }

  addAllowed(written: string, position: number): void {
    const phrase = tidy(written);
    const fault = faultOfAllow(phrase);
    if (!fault) this.allow.add(phrase);
    else if (phrase !== '') this.odd('unusable', position, () => fault);
  }

  /** Notes an entry that has a fault. `finish` decides whether there are so many that the file is refused. */
  odd(kind: OddKind, position: number, cause: () => string): void {
    this.#odd.add(kind, () => ({ place: this.place(position), cause: cause() }));
  }

  /** Reports the odd entries. It must be called after the last rule is added. */
  finish(): void {
    this.#odd.report(this.#entries, this.warnings);
  }

  warn(kind: string, position: number, message: () => string): void {
    this.warnings.add(kind, () => `${this.place(position)}: ${message()}`);
  }

  refuse(position: number, cause: string): never {
    refuse(cause, this.place(position));
  }

  #keep(rule: Rule, position: number, isTerm: boolean): void {
    if (++this.#entries > MAX_ENTRIES) {
      throw new HushgateError('too_large', `the list has over ${MAX_ENTRIES} entries: remove its duplicates`);
    }
    const outcome = this.#set.add(rule);
    if (outcome === 'new') return;
    const effect = outcome === 'same' ? '' : ' with other settings; the stricter stays';
    this.warn(outcome, position, () => `${isTerm ? excerpt(ruleKey(rule)) : 'this rule'} is a duplicate${effect}`);
  }

  /** Returns false if the term must be left out. */
  #checkTerm(term: string, position: number): boolean {
    const damage = this.#damageOf(term);
    if (damage && !this.#acceptsDamage) {
      const advice = "Go back to the original list, or name the file's --encoding to keep it as it is";
      this.odd(damage.includes('garbled') ? 'garbled' : 'unusable', position, () => `${damage}. ${advice}`);
      return false;
    }
    if (CONTROL.test(term)) {
      const advice = 'remove it, or name the right --encoding';
      this.odd('control', position, () => `${excerpt(term)} holds a control character: ${advice}`);
      return false;
    }
    if (damage) this.warn('damage', position, () => damage);
    if (looksLikeExpression(term)) {
      this.warn('expression', position, () => `${excerpt(term)} looks like a regex, but is read as a term`);
    } else if (term.includes('?') && /[a-z]\?[a-z]/i.test(term)) {
      this.warn('question mark', position, () => `${excerpt(term)} may have lost a letter; its "?" is no wildcard`);
    }
    return true;
  }
}
