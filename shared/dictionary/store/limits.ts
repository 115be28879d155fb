import { HushgateError } from '../../errors.ts';
import { ENTRY_MASK } from '../../filter/automaton/layout.ts';
import type { Rule } from '../../filter/schema.ts';
import { parseTerm } from '../../filter/term.ts';
import type { Config } from '../../settings/config.ts';
import type { Content } from './layout.ts';

export type StoreLimits = Pick<Config, 'maxRules' | 'maxTermLength' | 'historyLength' | 'historyBytes'>;

const MAX_DICTIONARIES = 1000;
/**
 * The remaining room in the tables is reserved for each dictionary's own entry, and for rules that edits have removed.
 */
const MAX_ENTRIES = ENTRY_MASK - 1_000_000;

function spellingsOf(rule: Exclude<Rule, string>): string[] {
  if ('term' in rule) return [rule.term, ...(rule.aliases ?? [])];
  return 'pair' in rule ? rule.pair.flat() : [];
}

export function entriesOf(rules: readonly Rule[]): number {
  return rules.reduce((sum, rule) => sum + (typeof rule === 'string' ? 1 : 2 + spellingsOf(rule).length), 0);
}

export function checkTermLengths(rules: readonly Rule[], { maxTermLength }: StoreLimits): void {
  const isLong = (term: string) => term.length > maxTermLength && [...parseTerm(term).text].length > maxTermLength;
  const index = rules.findIndex((rule) => (typeof rule === 'string' ? isLong(rule) : spellingsOf(rule).some(isLong)));
  if (index < 0) return;
  throw new HushgateError(
    'too_large',
    `rule ${index + 1} has a term over the limit of ${maxTermLength} characters (HUSHGATE_MAX_TERM_LENGTH)`,
  );
}

type Size = Pick<Content, 'rules' | 'entries'>;

/** Refuses a change that some gateway could not compile. A set that is already over a limit may still shrink. */
export function checkTotals(before: readonly Size[], after: readonly Size[], { maxRules }: StoreLimits): void {
  const check = (what: string, limit: number, sizeOf: (each: Size) => number, setting = '') => {
    const [was, now] = [before, after].map((set) => set.reduce((sum, each) => sum + sizeOf(each), 0));
    if (now <= limit || now <= was) return;
    throw new HushgateError('too_large', `that makes ${now} ${what} in all, over the limit of ${limit}${setting}`);
  };
  check('dictionaries', MAX_DICTIONARIES, () => 1);
  check('rules', maxRules, ({ rules }) => rules, ' (HUSHGATE_MAX_RULES)');
  check('terms, aliases, phrases and sets of rule fields', MAX_ENTRIES, ({ entries }) => entries);
}
