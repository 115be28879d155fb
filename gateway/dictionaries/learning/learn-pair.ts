import { crc32 } from 'node:zlib';
import { HushgateError } from '../../../shared/errors.ts';
import { FoldedText } from '../../../shared/filter/characters/folded-text.ts';
import { keepTightest, newSearch } from '../../../shared/filter/matching/occurrence.ts';
import { Searcher } from '../../../shared/filter/matching/searcher.ts';
import { decide, distancesOf } from '../../../shared/filter/rules/pair.ts';
import type { PairRule, PairTree } from '../../../shared/filter/schema.ts';
import { writeTables } from '../../../shared/filter/tables/write.ts';
import { type Example, growTree } from './tree.ts';

export interface LabelledMessage {
  text: string;
  bad: boolean;
}

export interface Score {
  /** All three scores are between 0 and 1. Precision is null for a rule that hit nothing. */
  precision: number | null;
  recall: number;
  f1: number;
}

export interface LearnedPair {
  /** It has the tree, or the fixed distance if that did better on the held-out messages. */
  rule: PairRule;
  /** Messages that lack a word from either list are only counted, because no pair rule can hit them. */
  messages: { training: number; heldOut: number; withoutPair: number; badWithoutPair: number };
  /** The tree and the fixed distance are chosen on the training messages and scored on the held-out ones. */
  tree: Score;
  learnedTree: PairTree;
  fixed: Score & { within: number };
}

type Row = Example & LabelledMessage;

const MIN_MESSAGES = 20;
const MIN_OF_EACH_LABEL = 4;
const HOLD_OUT_EVERY = 4;

/** Measures messages with the filter's own matcher, so that the tree sees the same values in training and in use. */
function measure(rule: PairRule, messages: readonly LabelledMessage[]): Row[] {
  const text = new FoldedText();
  const searcher = new Searcher(writeTables([{ name: 'pair', rules: [rule] }]), text, [], 0);
  return messages.flatMap((message) => {
    if (searcher.isClean(message.text)) return [];
    const search = newSearch();
    text.load(message.text);
    searcher.findTerms(search);
    const distances = distancesOf(keepTightest(search.occurrences), rule.ordered ?? false).filter(Number.isFinite);
    if (distances.length === 0) return [];
    return [{ ...message, length: text.length, distance: distances.reduce((a, b) => Math.min(a, b)) }];
  });
}

function refuseIfTooFew(rows: readonly Row[], total: number): void {
  const refuse = (cause: string) => {
    throw new HushgateError('bad_request', cause);
  };
  if (rows.length < MIN_MESSAGES) {
    refuse(`too few messages: ${rows.length} of ${total} hold a word of each list, and learning needs ${MIN_MESSAGES}`);
  }
  for (const [bad, label] of [
    [true, 'bad'],
    [false, 'innocent'],
  ] as const) {
    const { size } = new Set(rows.filter((row) => row.bad === bad).map(({ text }) => text));
    if (size === 0) refuse(`only one class: no message with a word of each list is labelled ${label}; add some`);
    if (size < MIN_OF_EACH_LABEL) {
      refuse(
        `too few ${label} messages with a word of each list: ${size} differ, and learning needs ${MIN_OF_EACH_LABEL}`,
      );
    }
  }
}

/**
 * Picks a quarter of each label's texts for scoring, whatever the file's order. Copies of a text stay together, so that
 * repeated spam is never both learned and scored.
 */
function heldOutTexts(rows: readonly Row[]): Set<string> {
  const ofLabel = (bad: boolean) =>
    [...new Set(rows.filter((row) => row.bad === bad).map(({ text }) => text))]
      .map((text) => ({ text, hash: crc32(text) }))
      .sort((a, b) => a.hash - b.hash)
      .flatMap(({ text }, index) => (index % HOLD_OUT_EVERY === 0 ? [text] : []));
  return new Set([...ofLabel(true), ...ofLabel(false)]);
}

function scoreOf(examples: readonly Example[], isHit: (example: Example) => boolean): Score {
  const hits = examples.filter(isHit);
  const right = hits.filter(({ bad }) => bad).length;
  const wanted = examples.filter(({ bad }) => bad).length;
  return {
    precision: hits.length > 0 ? right / hits.length : null,
    recall: right / wanted,
    f1: (2 * right) / (hits.length + wanted),
  };
}

/** Returns the distance with the highest F1 score. If several are equal, it returns the smallest. */
function bestDistance(examples: readonly Example[]): number {
  const distances = [...new Set(examples.filter(({ bad }) => bad).map(({ distance }) => distance))];
  return distances
    .map((within) => ({ within, ...scoreOf(examples, ({ distance }) => distance <= within) }))
    .reduce((a, b) => ((b.f1 - a.f1 || a.within - b.within) > 0 ? b : a), { within: 0, f1: 0 }).within;
}

/**
 * Learns when two words, one from each of the rule's lists, count as a hit. The same messages always give the same
 * tree.
 */
export function learnPair(rule: PairRule, messages: readonly LabelledMessage[], maxDepth: number): LearnedPair {
  const rows = measure(rule, messages);
  refuseIfTooFew(rows, messages.length);
  const held = heldOutTexts(rows);
  const training = rows.filter(({ text }) => !held.has(text));
  const heldOut = rows.filter(({ text }) => held.has(text));
  const tree = growTree(training, maxDepth);
  const within = bestDistance(training);
  const countBad = (some: readonly LabelledMessage[]) => some.filter(({ bad }) => bad).length;
  const treeScore = scoreOf(heldOut, (example) => decide(tree, example));
  const fixedScore = scoreOf(heldOut, ({ distance }) => distance <= within);
  const { tree: _draft, ...fields } = rule;
  return {
    rule: treeScore.f1 < fixedScore.f1 ? { ...fields, within } : { ...fields, tree },
    learnedTree: tree,
    messages: {
      training: training.length,
      heldOut: heldOut.length,
      withoutPair: messages.length - rows.length,
      badWithoutPair: countBad(messages) - countBad(rows),
    },
    tree: treeScore,
    fixed: { within, ...fixedScore },
  };
}
