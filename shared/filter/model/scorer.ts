import type { Model } from '../dictionary.ts';
import type { Span } from '../result.ts';
import { Features, scoreOf } from './features.ts';
import { heaviestParts } from './parts.ts';

/** The tables keep these fields in the rule's profile, and the weights in an entry of their own. */
export type ModelNumbers = Pick<Model, 'threshold' | 'bias' | 'scale'>;

/** Scores texts with one model. It reads the weights where they lie in the shared tables. */
export class Scorer {
  readonly #features = new Features();
  readonly #numbers: ModelNumbers;
  readonly #weights: Int8Array;

  constructor(numbers: ModelNumbers, weights: Int8Array) {
    this.#numbers = numbers;
    this.#weights = weights;
  }

  /** A blank text has the score 0. */
  score(typed: string): number {
    const features = this.#features.load(typed);
    return features.length === 0
      ? 0
      : scoreOf(this.#numbers.bias + this.#numbers.scale * features.weigh(this.#weights));
  }

  hits(typed: string): boolean {
    return this.score(typed) >= this.#numbers.threshold;
  }

  /** Returns the parts that weighed most, each with the whole text's score. Below the threshold there are none. */
  find(typed: string): (Span & { score: number })[] {
    const score = this.score(typed);
    if (score < this.#numbers.threshold) return [];
    return heaviestParts(this.#features, this.#weights).map((part) => ({ ...part, score }));
  }
}
