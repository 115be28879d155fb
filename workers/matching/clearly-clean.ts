import { FoldedText } from '../../shared/filter/characters/folded-text.ts';
import type { Compiled } from '../../shared/filter/compile.ts';
import { Searcher } from '../../shared/filter/matching/searcher.ts';

/** Returns true only for a text in which the filter would find nothing. After false, the text may still be clean. */
export type CleanTest = (text: string) => boolean;

/** Opens the filter's first pass alone, which takes a small, fixed amount of work for each character. */
export function openCleanTest({ base, overlay }: Compiled): CleanTest {
  const layers = overlay ? [base, overlay] : [base];
  const searchers = layers.map((tables) => new Searcher(tables, new FoldedText(), [], 0));
  return (text) => searchers.every((searcher) => searcher.isClean(text));
}
