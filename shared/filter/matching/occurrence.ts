import type { Spelling } from '../tables/spellings.ts';

/**
 * Records that a spelling was found between two positions of the folded text. Scope, allow phrases and pairs are
 * applied later.
 */
export interface Occurrence {
  spelling: Spelling;
  start: number;
  end: number;
  /** This is true if fillers or stray characters lie inside the occurrence. */
  loose: boolean;
  /** If stray characters lie inside, this holds the start and end of each part that belongs to the term. */
  parts: number[] | undefined;
}

/** Collects what the searches of one text find. */
export interface Search {
  /** This is true if the text is a name. */
  inName: boolean;
  occurrences: Occurrence[];
  /** These are terms that lack an edge. They count only if they are run together with other terms. */
  pieces: Occurrence[];
  /** These are the ids of the expressions whose required text the scan found. */
  expressions: number[];
}

export const newSearch = (inName = false): Search => ({ inName, occurrences: [], pieces: [], expressions: [] });

/**
 * Drops each loose occurrence that contains another occurrence of the same spelling. In 大大傻子 the first 大 is not part of
 * the term 大傻子, although a rule with a gap could start there.
 */
export function keepTightest(occurrences: Occurrence[]): Occurrence[] {
  if (occurrences.length < 2 || !occurrences.some(({ loose }) => loose)) return occurrences;
  const looseness = ({ loose, parts }: Occurrence) => parts?.length ?? Number(loose);
  occurrences.sort((a, b) => b.start - a.start || a.end - b.end || looseness(a) - looseness(b));
  // For each spelling, this holds the earliest end among the occurrences that start at or after the current one.
  const earliestEnds = new Map<number, number>();
  return occurrences.filter(({ spelling, end, loose }) => {
    const earliest = earliestEnds.get(spelling.id) ?? Number.POSITIVE_INFINITY;
    earliestEnds.set(spelling.id, Math.min(earliest, end));
    return !loose || end < earliest;
  });
}
