import { FoldedText } from '../characters/folded-text.ts';
import { CODE, DIGIT, FILLER, SPACE, UNSPACED } from '../characters/unit.ts';

const BUCKET_BITS = 18;
/** A model has this many weights. Many n-grams share each of them, so no text can be read back from a model. */
export const BUCKETS = 1 << BUCKET_BITS;
/** This many n-grams end at each character. */
export const GRAMS = 3;
/** Every text counts as this many n-grams longer than it is, so that a word or two cannot decide alone. */
const DAMPING = 100;

/** An n-gram that came earlier in the text gets this bucket, whose weight is zero. So repeating a word adds nothing. */
export const REPEATED = 0;
/** The table that finds repeats has this many places. A repeat is missed if another n-gram has taken its place. */
const PLACES = 4096;
const TEXTS_PER_CLEARING = 1 << (31 - BUCKET_BITS);

const BLANK = 0x20;
const ZERO = 0x30;
const SHIFT = 32 - BUCKET_BITS;

const extend = (hash: number, code: number) => Math.imul((hash ^ (hash >>> 15)) + code + 1, 0x9e3779b1);

/**
 * Turns a text into hashed n-grams, for scoring and for learning. They have 3 to 5 characters, or 1 to 3 where they
 * end in a script without spaces. All digits are read as one digit, and fillers after such a script are skipped.
 *
 * Stored models depend on every detail of this class. A change needs a new `MODEL_VERSION`.
 */
export class Features {
  readonly text = new FoldedText();
  /** The first `length` numbers are the buckets of the text's n-grams. */
  buckets = new Int32Array(0);
  length = 0;
  /** For each group of `GRAMS` buckets, this holds the position of the unit at which they end. */
  ends = new Int32Array(0);
  /** Each n-gram counts this much, so that long and short texts have comparable scores. */
  share = 0;
  /** Each place holds a bucket, and in its high bits the number of the text that had it. */
  readonly #seen = new Int32Array(PLACES);
  #serial = 0;

  load(source: string): this {
    const { units, length: unitCount } = this.text.load(source);
    if (unitCount >= this.ends.length) {
      this.ends = new Int32Array(2 * unitCount + 2);
      this.buckets = new Int32Array(GRAMS * this.ends.length);
    }
    const { buckets, ends } = this;
    // These are the hashes of the last one, two, three and four characters. Blanks stand before and after the text.
    let one = extend(0, BLANK);
    let two = extend(one, BLANK);
    let three = extend(two, BLANK);
    let four = extend(three, BLANK);
    let groups = 0;
    for (let at = 0, skipped = SPACE; at <= unitCount; at++) {
      const unit = at < unitCount ? units[at] : BLANK | SPACE;
      if (unit & skipped) continue;
      skipped = unit & UNSPACED ? FILLER : unit & SPACE;
      const code = unit & DIGIT ? ZERO : unit & CODE;
      const five = extend(four, code);
      four = extend(three, code);
      three = extend(two, code);
      two = extend(one, code);
      one = extend(0, code);
      buckets[GRAMS * groups] = three >>> SHIFT;
      buckets[GRAMS * groups + 1] = (unit & UNSPACED ? two : four) >>> SHIFT;
      buckets[GRAMS * groups + 2] = (unit & UNSPACED ? one : five) >>> SHIFT;
      ends[groups++] = at;
    }
    this.length = GRAMS * groups;
    this.share = 1 / Math.sqrt(this.length - this.#dropRepeats() + DAMPING);
    return this;
  }

  /** Returns how many n-grams were repeats. */
  #dropRepeats(): number {
    const { buckets, length } = this;
    const seen = this.#seen;
    if (++this.#serial === TEXTS_PER_CLEARING) {
      seen.fill(0);
      this.#serial = 1;
    }
    const serial = this.#serial << BUCKET_BITS;
    let repeats = 0;
    for (let at = 0; at < length; at++) {
      const bucket = buckets[at];
      if (seen[bucket % PLACES] === (serial | bucket)) {
        buckets[at] = REPEATED;
        repeats++;
      } else seen[bucket % PLACES] = serial | bucket;
    }
    return repeats;
  }

  /** Returns the weighted sum of the loaded text's n-grams. */
  weigh(weights: Int8Array | Float32Array): number {
    const { buckets, length } = this;
    let sum = 0;
    for (let at = 0; at < length; at++) sum += weights[buckets[at]];
    return sum * this.share;
  }
}

export const logistic = (sum: number): number => 1 / (1 + Math.exp(-sum));

/** Turns a weighted sum into a score from 0 to 1, with the four decimals that hits show and thresholds have. */
export const scoreOf = (sum: number): number => Math.round(10_000 * logistic(sum)) / 10_000;
