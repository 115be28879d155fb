import { randomInt } from 'node:crypto';
import { HushgateError } from '../../errors.ts';
import { RULE_ACTIONS } from '../../filter/result.ts';
import { MAX_RULES, type Rule, ruleKey } from '../../filter/schema.ts';

function strength(rule: Rule): number {
  const { action = 'mask', severity = 2 } = typeof rule === 'string' ? {} : rule;
  return RULE_ACTIONS.indexOf(action) * 10 + severity;
}

/**
 * Holds rules in the order they were added, without duplicates. If two have the same term, the stricter one is kept.
 */
export class RuleSet {
  readonly rules: Rule[] = [];
  /**
   * A hash table with open addressing, at most half full. Each slot holds a key's hash and its rule's position plus
   * one. With millions of terms, a Map would double the time that reading takes.
   */
  #slots = new Int32Array(1024);
  readonly #seed = randomInt(2 ** 31);

  add(rule: Rule): 'new' | 'same' | 'conflicting' {
    const key = ruleKey(rule);
    let hash = this.#seed;
    for (let at = 0; at < key.length; at++) {
      hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
      hash ^= hash >>> 15;
    }

    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const position = slots[slot + 1] - 1;
      if (slots[slot] === hash && ruleKey(this.rules[position]) === key) return this.#reconcile(position, rule);
    }
    if (this.rules.length === MAX_RULES) {
      throw new HushgateError('too_large', `the list is over the limit of ${MAX_RULES} rules`);
    }
    slots[slot] = hash;
    slots[slot + 1] = this.rules.push(rule);
    if (this.rules.length * 4 > slots.length) this.#grow();
    return 'new';
  }

  #reconcile(position: number, rule: Rule): 'same' | 'conflicting' {
    const earlier = this.rules[position];
    if (earlier === rule || JSON.stringify(earlier) === JSON.stringify(rule)) return 'same';
    if (strength(rule) > strength(earlier)) this.rules[position] = rule;
    return 'conflicting';
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.#slots = slots;
  }
}
