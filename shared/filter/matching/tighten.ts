import type { Find } from './find.ts';

/**
 * Drops each find with stray characters that holds another find of its rule. In 大大傻子 the first 大 is no part of
 * the term, though it could be read as its start.
 */
export function tighten(finds: Find[]): Find[] {
  const straysOf = ({ parts }: Find) => parts?.length ?? 0;
  finds.sort((a, b) => b.start - a.start || a.end - b.end || straysOf(a) - straysOf(b));
  // By rule and role: the earliest end among the finds that start no sooner than the current one.
  const earliestEnds = new Map<number, number>();
  return finds.filter((find) => {
    const group = 8 * find.rule + find.spelling.role;
    const earliest = earliestEnds.get(group) ?? Number.POSITIVE_INFINITY;
    earliestEnds.set(group, Math.min(earliest, find.end));
    return find.parts === undefined || find.end < earliest;
  });
}
