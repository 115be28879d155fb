import type { Spelling } from '../tables/spellings.ts';

/** A spelling found in the folded text, between two unit positions. Scope, allow phrases and pairs come later. */
export interface Occurrence {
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
export function keepTightest(occurrences: Occurrence[]): Occurrence[] {
  if (occurrences.length < 2 || !occurrences.some(({ loose }) => loose)) return occurrences;
  const looseness = ({ loose, parts }: Occurrence) => parts?.length ?? Number(loose);
  occurrences.sort((a, b) => b.start - a.start || a.end - b.end || looseness(a) - looseness(b));
  // By spelling: the earliest end among the finds that start no sooner than the current one.
  const earliestEnds = new Map<number, number>();
  return occurrences.filter(({ spelling, end, loose }) => {
    const earliest = earliestEnds.get(spelling.id) ?? Number.POSITIVE_INFINITY;
    earliestEnds.set(spelling.id, Math.min(earliest, end));
    return !loose || end < earliest;
  });
}
