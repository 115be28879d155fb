import type { Occurrence } from '../matching/occurrence.ts';
import type { PairTree } from '../schema.ts';
import { firstFrom } from '../sorted.ts';
import { Role } from '../tables/entries.ts';
import type { Match } from '../verdict.ts';

export interface PairFeatures {
  /** These are the message's length and the shortest distance between a word of each list, in folded characters. */
  length: number;
  distance: number;
}

export function decide(tree: PairTree, features: PairFeatures): boolean {
  let node = tree;
  while (typeof node === 'object' && node !== null) node = features[node.feature] <= node.atMost ? node.yes : node.no;
  return node;
}

/**
 * For each word of one pair rule, returns the distance to the nearest word of the other list, or Infinity if there is
 * none. Words that overlap are not a pair.
 */
export function distancesOf(words: readonly Occurrence[], ordered: boolean): number[] {
  const side = (role: number) => {
    const own = words.filter(({ spelling }) => spelling.role === role);
    const ascending = (a: number, b: number) => a - b;
    return { starts: own.map(({ start }) => start).sort(ascending), ends: own.map(({ end }) => end).sort(ascending) };
  };
  const firsts = side(Role.first);
  const seconds = side(Role.second);
  return words.map(({ spelling, start, end }) => {
    const isFirst = spelling.role === Role.first;
    const { starts, ends } = isFirst ? seconds : firsts;
    const ahead = (starts[firstFrom(starts, end)] ?? Number.POSITIVE_INFINITY) - end;
    const behind = start - (ends[firstFrom(ends, start + 1) - 1] ?? Number.NEGATIVE_INFINITY);
    return ordered ? (isFirst ? ahead : behind) : Math.min(ahead, behind);
  });
}

function isPairWord({ spelling: { role } }: Occurrence): boolean {
  return role === Role.first || role === Role.second;
}

/** Returns those words of pair rules that have a partner close enough. */
function pairUp(words: readonly Occurrence[], length: number): Set<Occurrence> {
  const byRule = new Map<number, Occurrence[]>();
  for (const word of words) {
    const group = byRule.get(word.spelling.rule);
    if (group) group.push(word);
    else byRule.set(word.spelling.rule, [word]);
  }
  const paired = new Set<Occurrence>();
  for (const group of byRule.values()) {
    const { within = 0, ordered = false, tree } = group[0].spelling.profile;
    const distances = distancesOf(group, ordered);
    const isNear = (distance: number) =>
      Number.isFinite(distance) && (tree === undefined ? distance <= within : decide(tree, { length, distance }));
    // The two nearest words decide whether the message is a hit. Each other word is a hit only if it is near enough
    // too.
    if (!isNear(distances.reduce((a, b) => Math.min(a, b)))) continue;
    for (const [index, word] of group.entries()) if (isNear(distances[index])) paired.add(word);
  }
  return paired;
}

/** Drops the words of pair rules that have no partner in a message of `length` folded characters. */
export function withoutUnpairedWords(matches: Match[], length: number): Match[] {
  if (!matches.some(({ occurrence }) => occurrence !== undefined && isPairWord(occurrence))) return matches;
  const words = matches.flatMap(({ occurrence }) => (occurrence && isPairWord(occurrence) ? occurrence : []));
  const paired = pairUp(words, length);
  return matches.filter(
    ({ occurrence }) => occurrence === undefined || !isPairWord(occurrence) || paired.has(occurrence),
  );
}
