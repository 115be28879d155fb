import { HushgateError } from '../../errors.ts';
import { RULE_ACTIONS } from '../../filter/result.ts';
import { faultOfRule, MAX_RULES, type Rule, ruleKey } from '../schema.ts';
import { createDamageTest } from './encoding/damage.ts';
import { excerpt, refuse, type Warnings } from './fault.ts';

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: finding them is the point
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/;
/** Most terms are printable ASCII or Chinese with single spaces, and need no tidying. */
const UNTIDY = /[^ -~\u4e00-\u9fff]| {2}|^ | $/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: finding them is the point

/** The same term however it was typed or pasted: no stray or no-break spaces, accents composed. */
export function tidy(text: string): string {
  if (!UNTIDY.test(text)) return text;
  const words = text.split(/[\s\u200b]*\s[\s\u200b]*/, 1000).join(' ');
  return words.replace(/^[ \u200b]+|(?<![ \u200b])[ \u200b]+$/g, '').normalize('NFC');
}

function strength(rule: Rule): number {
  const { action = 'mask', severity = 2 } = typeof rule === 'string' ? {} : rule;
  return RULE_ACTIONS.indexOf(action) * 10 + severity;
}

/** Rules in the order they came, each once. Of two for one term, the stricter stays. */
export class RuleSet {
  readonly rules: Rule[] = [];
  readonly #positions = new Map<string, number>();

  add(rule: Rule): 'new' | 'same' | 'conflicting' {
    const key = ruleKey(rule);
    const position = this.#positions.get(key);
    if (position === undefined) {
      if (this.rules.length === MAX_RULES) {
        throw new HushgateError('too_large', `the list is over the limit of ${MAX_RULES} rules`);
      }
      this.#positions.set(key, this.rules.push(rule) - 1);
      return 'new';
    }
    const earlier = this.rules[position];
    if (earlier === rule || JSON.stringify(earlier) === JSON.stringify(rule)) return 'same';
    if (strength(rule) > strength(earlier)) this.rules[position] = rule;
    return 'conflicting';
  }
}

/** The rules of one file, checked as they are found so that an error can name its line. */
export class RuleList {
  readonly warnings: Warnings;
  /** Words a position for a person. Each format numbers its own way: by line, row or item. */
  place = (position: number): string => `line ${position}`;
  readonly #set = new RuleSet();
  readonly #damageOf = createDamageTest();
  readonly #acceptsDamage: boolean;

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
    if (fault) this.refuse(position, fault);
    const term = typeof rule === 'string' || 'term' in rule ? ruleKey(rule) : undefined;
    if (term !== undefined) this.#checkTerm(term, position);

    const outcome = this.#set.add(rule);
    if (outcome === 'new') return;
    const effect = outcome === 'same' ? '' : ' with other settings; the stricter stays';
    this.warn(outcome, position, () => `${term === undefined ? 'this rule' : excerpt(term)} is a duplicate${effect}`);
  }

  warn(kind: string, position: number, message: () => string): void {
    this.warnings.add(kind, () => `${this.place(position)}: ${message()}`);
  }

  refuse(position: number, cause: string): never {
    refuse(cause, this.place(position));
  }

  #checkTerm(term: string, position: number): void {
    const damage = this.#damageOf(term);
    if (damage && !this.#acceptsDamage) {
      this.refuse(
        position,
        `${damage}. Go back to the original list, or name the file's --encoding to keep it as it is`,
      );
    }
    if (damage) this.warn('damage', position, () => damage);
    if (CONTROL.test(term)) {
      this.refuse(position, `${excerpt(term)} holds a control character: remove it, or name the right --encoding`);
    }
  }
}
