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

/** Deeper trees cannot be read, and each level doubles the time to grow one. */
export const MAX_LEARNED_DEPTH = 6;
/** A branch must put right more than this share of all examples, and more than one, or it only follows noise. */
const BRANCH_COST = 0.005;

const countBad = (examples: readonly Example[]) => examples.filter(({ bad }) => bad).length;

/** Gini impurity, weighted by size. */
const impurity = (bad: number, all: number) => (bad * (all - bad)) / all;

/** The cut that leaves the purest halves, midway between two values that occur. */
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
 * The bound at which a branch's two sides make the fewest mistakes; of equals, the one in the widest gap between
 * values. Purity alone, which knows nothing of the questions below, often cuts a little off the mark.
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

/** Grows a classification tree (CART) of at most `maxDepth` questions, and prunes the branches that do not pay. */
export function growTree(examples: readonly Example[], maxDepth: number): PairTree {
  return grow(examples, maxDepth, Math.max(1, BRANCH_COST * examples.length)).tree;
}

/** The tree as indented lines. */
export function describeTree(tree: PairTree): string[] {
  if (typeof tree === 'boolean') return [tree ? 'hit' : 'no hit'];
  const branch = (question: string, below: PairTree) =>
    typeof below === 'boolean'
      ? [`${question}: ${describeTree(below)}`]
      : [`${question}:`, ...describeTree(below).map((line) => `  ${line}`)];
  const { feature, atMost, yes, no } = tree;
  return [...branch(`${feature} <= ${atMost}`, yes), ...branch(`${feature} > ${atMost}`, no)];
}
