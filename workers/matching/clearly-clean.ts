import { FoldedText } from '../../shared/filter/characters/folded-text.ts';
import type { Compiled } from '../../shared/filter/compile.ts';
import { Searcher } from '../../shared/filter/matching/searcher.ts';

/** True only for text in which the filter finds nothing. False says nothing. */
export type Sieve = (text: string) => boolean;

/** The filter's first pass alone: one step of the automaton for each character, and no rule is run. */
export function openSieve({ base, overlay }: Compiled): Sieve {
  const layers = overlay ? [base, overlay] : [base];
  if (layers.some(({ patterns }) => patterns.length > 0)) return () => false;
  const searchers = layers.map((tables) => new Searcher(tables, new FoldedText(), [], 0));
  return (text) => searchers.every((searcher) => searcher.isClean(text));
}
