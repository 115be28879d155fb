/** Learns a `model` rule from labelled messages, and measures it on messages that were kept out of training. */
import { createHash } from 'node:crypto';
import type { Learned, LearnRequest } from '../../shared/dictionary/learning-api.ts';
import { HushgateError } from '../../shared/errors.ts';
import { BUCKETS, Features, scoreOf } from '../../shared/filter/model/features.ts';
import { checksumOf, MODEL_VERSION } from '../../shared/filter/model/format.ts';
import type { Model } from '../../shared/filter/schema.ts';
import { type Example, type Trained, train } from './train.ts';

interface Labelled extends Example {
  /** A dismissed message is a counter-example. It is not typical of chat, so it does not help to set the threshold. */
  dismissed?: boolean;
}

export type LearningOptions = Pick<LearnRequest, 'falseAlarms' | 'category' | 'action'>;

const MIN_BAD = 10;
export const MIN_ORDINARY = 50;
/** The messages are split into this many folds. Each fold is scored by a model that has learned from the others. */
const FOLDS = 5;
/** Scores have four decimals. */
const SCORE_STEPS = 10_000;

const isOrdinary = ({ bad, dismissed }: Labelled) => !bad && !dismissed;
const percent = (share: number) => `${Number((100 * share).toPrecision(2))}%`;

/**
 * Keeps one of the messages that a model cannot tell apart, with the label that most of them have. Otherwise a copy
 * could be on both sides of a test. They are sorted by a hash, which shuffles them whatever their order was.
 */
function distinctMessages(messages: readonly Labelled[]): { distinct: Labelled[]; disputed: number } {
  const features = new Features();
  const copies = new Map<string, Labelled[]>();
  for (const message of messages) {
    const { buckets, length } = features.load(message.text);
    if (length === 0) continue;
    const key = createHash('sha1').update(buckets.subarray(0, length)).digest('base64');
    if (!copies.get(key)?.push(message)) copies.set(key, [message]);
  }
  let disputed = 0;
  const distinct = [...copies]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, same]) => {
      const bad = same.filter((each) => each.bad).length;
      if (bad > 0 && bad < same.length) disputed++;
      const shortest = same.reduce((a, b) => (b.text.length < a.text.length ? b : a));
      return { text: shortest.text, bad: 2 * bad > same.length, dismissed: !same.some(isOrdinary) };
    });
  return { distinct, disputed };
}

/** Returns the model of each fold, and the scores that the messages got from the model that had not seen them. */
function crossValidate(messages: readonly Labelled[]) {
  const features = new Features();
  const seen = { bad: 0, other: 0 };
  const folds = messages.map(({ bad }) => seen[bad ? 'bad' : 'other']++ % FOLDS);
  const models = Array.from({ length: FOLDS }, (_, fold) => train(messages.filter((_, at) => folds[at] !== fold)));
  const scores = { bad: [] as number[], ordinary: [] as number[] };
  for (const [at, message] of messages.entries()) {
    const { weights, bias } = models[folds[at]];
    const score = scoreOf(bias + features.load(message.text).weigh(weights));
    if (message.bad) scores.bad.push(score);
    else if (isOrdinary(message)) scores.ordinary.push(score);
  }
  return { models, scores };
}

/**
 * A new ordinary message scores above the k-th highest of n others with the chance k / (n + 1), which gives the lowest
 * threshold. If no bad message scored just above that, the threshold moves halfway up to the next one.
 */
function thresholdFor(falseAlarms: number, { bad, ordinary }: Record<'bad' | 'ordinary', number[]>): number {
  const rank = Math.max(1, Math.floor(falseAlarms * (ordinary.length + 1)));
  const highestPassed = ordinary.toSorted((a, b) => b - a)[rank - 1];
  const lowestCaught = bad.reduce((lowest, score) => (score > highestPassed ? Math.min(lowest, score) : lowest), 1);
  const [low, high] = [highestPassed, lowestCaught].map((score) => Math.round(SCORE_STEPS * score));
  return Math.ceil((low + high) / 2) / SCORE_STEPS;
}

/** Averages the models of the folds, and rounds each weight to one byte. */
function pack(name: string, threshold: number, models: readonly Trained[]): Model {
  const meanOf = (pick: (model: Trained) => number) => models.reduce((sum, each) => sum + pick(each), 0) / FOLDS;
  const means = new Float32Array(BUCKETS).map((_, bucket) => meanOf(({ weights }) => weights[bucket]));
  const largest = means.reduce((most, weight) => Math.max(most, Math.abs(weight)), Number.EPSILON);
  const scale = Number((largest / 127).toPrecision(6));
  const bias = Number(meanOf((each) => each.bias).toFixed(6));
  const weights = Buffer.from(new Int8Array(means.map((weight) => Math.round(weight / scale))).buffer).toString(
    'base64',
  );
  return { version: MODEL_VERSION, name, threshold, bias, scale, checksum: checksumOf(weights), weights };
}

/** `falseAlarms` is the share of ordinary messages that the model may hit. The same messages give the same model. */
export function learnModel(messages: readonly Labelled[], options: LearningOptions): Learned {
  const { falseAlarms, category = 'spam', action = 'flag' } = options;
  const { distinct, disputed } = distinctMessages(messages);
  const bad = distinct.filter((each) => each.bad).length;
  const ordinary = distinct.filter(isOrdinary).length;
  if (bad < MIN_BAD || ordinary < MIN_ORDINARY) {
    throw new HushgateError(
      'bad_request',
      `learning needs at least ${MIN_BAD} different bad messages and ${MIN_ORDINARY} different ordinary ones; there are ${bad} bad and ${ordinary} ordinary`,
    );
  }
  const { models, scores } = crossValidate(distinct);
  const threshold = thresholdFor(falseAlarms, scores);
  const shareHit = (all: number[]) => all.filter((score) => score >= threshold).length / all.length;
  const measured = { recall: shareHit(scores.bad), falseAlarms: shareHit(scores.ordinary) };

  const warnings: string[] = [];
  const needed = Math.ceil(1 / falseAlarms) - 1;
  if (ordinary < needed) {
    warnings.push(
      `${ordinary} ordinary messages support a false-alarm rate of ${percent(1 / (ordinary + 1))}; a rate of ${percent(falseAlarms)} needs ${needed}`,
    );
  }
  if (disputed > 0) warnings.push(`${disputed} of the texts had both labels, and got the more frequent one`);
  if (measured.recall < 0.25) {
    warnings.push('the model catches few bad messages; give it more, and check that none is among the ordinary ones');
  }
  const counts = { bad, ordinary, dismissed: distinct.length - bad - ordinary };
  const model = pack(`learned-${category}`.slice(0, 200), threshold, models);
  return { rule: { category, action, model }, messages: counts, threshold, ...measured, warnings };
}
