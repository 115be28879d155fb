import { decide, type PairFeatures } from '../../../shared/filter/rules/pair.ts';
import type { PairTree } from '../../../shared/filter/schema.ts';

export interface Example extends PairFeatures {
  bad: boolean;
}

interface Split {
  feature: keyof PairFeatures;
  atMost: number;
}

type Branch = Exclude<PairTree, boolean>;

/** A deeper tree is too hard for a person to read, and each level doubles the time to grow it. */
export const MAX_LEARNED_DEPTH = 6;
/** A branch must correct more than this share of all examples, and more than one. Otherwise it only fits noise. */
const BRANCH_COST = 0.005;

const countBad = (examples: readonly Example[]) => examples.filter(({ bad }) => bad).length;

/** Returns the Gini impurity of a group of examples, weighted by its size. */
const impurity = (bad: number, all: number) => (bad * (all - bad)) / all;

/** Finds the split whose two sides are purest. Its threshold lies midway between two values that occur. */
function bestSplit(examples: readonly Example[]): Split | undefined {
  const allBad = countBad(examples);
  let best: Split | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const feature of ['distance', 'length'] as const) {
    const sorted = examples.toSorted((a, b) => a[feature] - b[feature]);
    for (let count = 1, bad = 0; count < sorted.length; count++) {
      if (sorted[count - 1].bad) bad++;
      const [below, above] = [sorted[count - 1][feature], sorted[count][feature]];
      const left = impurity(bad, count) + impurity(allBad - bad, sorted.length - count);
      if (below === above || left >= least) continue;
      least = left;
      best = { feature, atMost: Math.floor((below + above) / 2) };
    }
  }
  return best;
}

/**
 * Finds the threshold at which a branch's two subtrees make the fewest mistakes. If several are equal, it takes the one
 * in the widest gap between values. The purest split ignores the subtrees, so it is often slightly wrong.
 */
function refit(examples: readonly Example[], { feature, atMost, yes, no }: Branch): number {
  const sorted = examples.toSorted((a, b) => a[feature] - b[feature]);
  let best = { atMost, gain: Number.NEGATIVE_INFINITY, gap: 0 };
  for (let count = 1, gain = 0; count < sorted.length; count++) {
    const moved = sorted[count - 1];
    gain += Number(decide(yes, moved) === moved.bad) - Number(decide(no, moved) === moved.bad);
    const gap = sorted[count][feature] - moved[feature];
    if (gap > 0 && (gain - best.gain || gap - best.gap) > 0) best = { atMost: moved[feature] + (gap >> 1), gain, gap };
  }
  return best.atMost;
}

/** A tree's cost is the examples that it gets wrong, plus a price for each branch. */
function grow(examples: readonly Example[], depth: number, price: number): { tree: PairTree; cost: number } {
  const bad = countBad(examples);
  const leaf = { tree: 2 * bad > examples.length, cost: Math.min(bad, examples.length - bad) };
  const split = depth > 0 && leaf.cost > price ? bestSplit(examples) : undefined;
  if (split === undefined) return leaf;
  const { feature } = split;
  const branchAt = (atMost: number) => {
    const side = (isYes: boolean) => examples.filter((example) => example[feature] <= atMost === isYes);
    const yes = grow(side(true), depth - 1, price);
    const no = grow(side(false), depth - 1, price);
    return { tree: { feature, atMost, yes: yes.tree, no: no.tree }, cost: yes.cost + no.cost + price };
  };
  const first = branchAt(split.atMost);
  const bound = refit(examples, first.tree);
  const second = bound === split.atMost ? first : branchAt(bound);
  return [second, first].reduce<ReturnType<typeof grow>>((a, b) => (b.cost < a.cost ? b : a), leaf);
}

/**
 * Grows a classification tree (CART) of at most `maxDepth` questions, and prunes the branches that correct too little.
 */
export function growTree(examples: readonly Example[], maxDepth: number): PairTree {
  return grow(examples, maxDepth, Math.max(1, BRANCH_COST * examples.length)).tree;
}

/** Formats the tree as indented lines. */
export function describeTree(tree: PairTree): string[] {
  if (typeof tree === 'boolean') return [tree ? 'hit' : 'no hit'];
  const branch = (question: string, below: PairTree) =>
    typeof below === 'boolean'
      ? [`${question}: ${describeTree(below)}`]
      : [`${question}:`, ...describeTree(below).map((line) => `  ${line}`)];
  const { feature, atMost, yes, no } = tree;
  return [...branch(`${feature} <= ${atMost}`, yes), ...branch(`${feature} > ${atMost}`, no)];
}
