// Measures learned models. docs/learning.md gives the method.
import { createHash } from 'node:crypto';
import { createFilter } from '#library';
import { learnModel } from '../workers/learning/learn-model.ts';
import type { Example } from '../workers/learning/train.ts';
import { printTable } from './measure.ts';

interface Corpus {
  name: string;
  rows: Example[];
}

const EXAMPLES = { bad: 50, ordinary: 300 };
const MIN_SCORED = 100;
const FALSE_ALARMS = 0.01;
const LARGE_ROWS = 100_000;

function shuffled(rows: Example[], draw: number): Example[] {
  const keyOf = ({ text }: Example) => createHash('sha256').update(`${draw} ${text}`).digest('hex');
  return [...new Map(rows.map((row) => [keyOf(row), row]))].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
}

/** Learns from a few messages, and returns the percentages of the other bad and ordinary ones that are hit. */
function trial(rows: Example[], draw: number): number[] {
  const all = shuffled(rows, draw);
  const [bad, ordinary] = [all.filter((row) => row.bad), all.filter((row) => !row.bad)];
  const examples = [...bad.splice(0, EXAMPLES.bad), ...ordinary.splice(0, EXAMPLES.ordinary)];
  const filter = createFilter([{ name: 'learned', rules: [learnModel(examples, { falseAlarms: FALSE_ALARMS }).rule] }]);
  const hit = (part: Example[]) => part.filter(({ text }) => filter.check(text).hits.length > 0);
  return [bad, ordinary].map((part) => (100 * hit(part).length) / part.length);
}

/** A corpus that holds only spam takes its ordinary messages from the others in its language. */
function withOrdinary({ name, rows }: Corpus, corpora: Corpus[]): Corpus {
  if (rows.some(({ bad }) => !bad)) return { name, rows };
  const others = corpora.filter((other) => other.name.split('-')[0] === name.split('-')[0]);
  return { name, rows: rows.concat(others.flatMap((other) => other.rows.filter(({ bad }) => !bad))) };
}

function printCosts(rows: Example[], chat: string[], count: number): void {
  // Copies are left out of training, so each row gets a word of its own.
  const wordOf = (at: number) => at.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[Number(digit)]);
  const many = Array.from({ length: count }, (_, at) => {
    const { text, bad } = rows[at % rows.length];
    return { text: `${text} ${wordOf(at)}`, bad };
  });
  const start = performance.now();
  const { rule } = learnModel(many, { falseAlarms: FALSE_ALARMS });
  const seconds = (performance.now() - start) / 1000;

  const [without, withModel] = [['darn'], ['darn', rule]].map((rules) => {
    const filter = createFilter([{ name: 'learned', rules }]);
    const rounds = Array.from({ length: 7 }, () => {
      const before = performance.now();
      for (const text of chat) filter.check(text);
      return (1000 * (performance.now() - before)) / chat.length;
    });
    return Math.min(...rounds);
  });
  printTable('The cost of a model', [
    ['Measure', 'Result', 'Target'],
    ['Added to a chat line', `${(withModel - without).toFixed(2)} µs`, '3 µs'],
    [`Learning ${count.toLocaleString('en')} rows`, `${seconds.toFixed(1)} s`, `${(10 * count) / LARGE_ROWS} s`],
    ['Size', `${Math.round(JSON.stringify(rule).length / 1000)} kB`, '1,000 kB'],
  ]);
}

/** Measures on each corpus whose name says `spam`, if enough messages are left to score a model on. */
export function measureLearning(corpora: Corpus[], isQuick: boolean): void {
  const countOf = ({ rows }: Corpus, isBad: boolean) => rows.filter(({ bad }) => bad === isBad).length;
  const spam = corpora
    .filter(({ name }) => name.includes('spam'))
    .map((corpus) => withOrdinary(corpus, corpora))
    .filter(
      (each) =>
        countOf(each, true) >= EXAMPLES.bad + MIN_SCORED && countOf(each, false) >= EXAMPLES.ordinary + MIN_SCORED,
    );
  if (spam.length === 0) return;
  const draws = isQuick ? 1 : 10;
  const lines = spam.map(({ name, rows }) => {
    const trials = Array.from({ length: draws }, (_, draw) => trial(rows, draw));
    const cells = [0, 1].map((column) => {
      const figures = trials.map((each) => each[column]);
      const mean = figures.reduce((sum, figure) => sum + figure) / draws;
      return `${mean.toFixed(1)} (${Math.min(...figures).toFixed(1)} to ${Math.max(...figures).toFixed(1)})`;
    });
    return [name, ...cells];
  });
  const title = `Learned from ${EXAMPLES.bad} bad and ${EXAMPLES.ordinary} ordinary messages, for 1% false alarms`;
  printTable(title, [['Corpus', 'Recall %', 'False alarms %'], ...lines]);

  const chat = corpora.flatMap(({ name, rows }) => (name.includes('spam') ? [] : rows));
  const ordinary = (chat.length > 0 ? chat : spam[0].rows).flatMap(({ text, bad }) => (bad ? [] : text));
  printCosts(spam[0].rows, ordinary, isQuick ? LARGE_ROWS / 10 : LARGE_ROWS);
}
