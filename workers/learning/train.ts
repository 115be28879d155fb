/** Logistic regression over hashed n-grams, trained with AdaGrad. */
import { BUCKETS, Features, logistic, REPEATED } from '../../shared/filter/model/features.ts';

export interface Example {
  text: string;
  bad: boolean;
}

export interface Trained {
  weights: Float32Array;
  bias: number;
}

const STEP = 1;
const BIAS_STEP = 0.5;
/** AdaGrad's sums of squares start here, so that the first sight of an n-gram does not move its weight a whole step. */
const FIRST_SQUARES = 0.05;
const MAX_PASSES = 8;
/** A large set needs fewer passes. They read about this many characters in all, and the whole set at least once. */
const CHARACTERS_TO_READ = 4_000_000;

/** Reads the examples in the order given, so they must be shuffled. The two classes count equally in total. */
export function train(examples: readonly Example[]): Trained {
  const features = new Features();
  const weights = new Float32Array(BUCKETS);
  const squares = new Float32Array(BUCKETS).fill(FIRST_SQUARES);
  const badShare = examples.filter(({ bad }) => bad).length / examples.length;
  const characters = examples.reduce((sum, { text }) => sum + text.length, 0);
  const passes = Math.min(MAX_PASSES, Math.ceil(CHARACTERS_TO_READ / characters));
  let bias = 0;
  let biasSquares = 1;
  for (let pass = 0; pass < passes; pass++) {
    for (const { text, bad } of examples) {
      const { buckets, length, share } = features.load(text);
      const error = (Number(bad) - logistic(bias + features.weigh(weights))) / (2 * (bad ? badShare : 1 - badShare));
      const gradient = error * share;
      for (let at = 0; at < length; at++) {
        const bucket = buckets[at];
        squares[bucket] += gradient * gradient;
        weights[bucket] += (STEP * gradient) / Math.sqrt(squares[bucket]);
      }
      weights[REPEATED] = 0;
      biasSquares += error * error;
      bias += (BIAS_STEP * error) / Math.sqrt(biasSquares);
    }
  }
  return { weights, bias };
}
