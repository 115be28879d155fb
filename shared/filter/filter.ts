import type { Compiled } from './compile.ts';
import { type Filter, type FilterOptions, type Hit, RULE_ACTIONS } from './result.ts';
import { parseTerm } from './term.ts';

export type { Action, CheckContext, Filter, FilterOptions, Hit, MaskOptions, Result, RuleAction } from './result.ts';

/** A plain search for each term, until the automaton takes its place. */
export function openFilter(compiled: Compiled, _options: FilterOptions = {}): Filter {
  const terms = compiled.dictionaries.flatMap(({ name, rules, defaults }) =>
    rules.flatMap((written) => {
      const rule = { ...defaults, ...(typeof written === 'string' ? { term: written } : written) };
      if (!('term' in rule)) return [];
      const { text, openStart, openEnd } = parseTerm(rule.term);
      const before = !openStart && /^\w/.test(text) ? '(?<![a-z0-9])' : '';
      const after = !openEnd && /\w$/.test(text) ? '(?![a-z0-9])' : '';
      const pattern = new RegExp(before + text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') + after, 'gi');
      const { category = 'general', severity = 2, action = 'mask', review } = rule;
      const hit = { term: text, dictionary: name, category, severity, action, ...(review === false && { review }) };
      return [{ pattern, hit }];
    }),
  );
  return {
    check(text) {
      const hits: Hit[] = terms.flatMap(({ pattern, hit }) =>
        [...text.matchAll(pattern)].map((match) => ({
          start: match.index,
          end: match.index + match[0].length,
          ...hit,
        })),
      );
      hits.sort((a, b) => a.start - b.start);
      const units = text.split('');
      for (const hit of hits) if (hit.action !== 'flag') units.fill('*', hit.start, hit.end);
      const action = RULE_ACTIONS.findLast((each) => hits.some((hit) => hit.action === each)) ?? 'allow';
      return { action, text: units.join(''), hits };
    },
  };
}
