import type { Spelling } from '../tables/spellings.ts';

/** A spelling found in the folded text, between two unit positions. Scope, allow phrases and pairs come later. */
export interface Find {
  spelling: Spelling;
  start: number;
  end: number;
  /** Whether fillers or stray characters lie inside. */
  loose: boolean;
  /** If stray characters do: the start and end of each stretch that is the term's own. */
  parts: number[] | undefined;
}

/**
 * Drops each loose find that holds another of its spelling. In 大大傻子 the first 大 is no part of the term, though with
 * a gap it could be read as its start.
 */
export function tighten(finds: Find[]): Find[] {
  if (finds.length < 2 || !finds.some(({ loose }) => loose)) return finds;
  const looseness = ({ loose, parts }: Find) => parts?.length ?? Number(loose);
  finds.sort((a, b) => b.start - a.start || a.end - b.end || looseness(a) - looseness(b));
  // By spelling: the earliest end among the finds that start no sooner than the current one.
  const earliestEnds = new Map<number, number>();
  return finds.filter(({ spelling, end, loose }) => {
    const earliest = earliestEnds.get(spelling.id) ?? Number.POSITIVE_INFINITY;
    earliestEnds.set(spelling.id, Math.min(earliest, end));
    return !loose || end < earliest;
  });
}
