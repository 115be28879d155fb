// Scores the built-in dictionaries on labelled messages. docs/accuracy.md gives the method.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { z } from 'zod';
import { builtinNames } from '../shared/dictionary/builtin.ts';
import { builtinDictionaries, createFilter, type Filter } from '../shared/index.ts';
import { measureLearning } from './learning.ts';
import { type BenchOptions, printTable } from './measure.ts';

const DEFAULT_NAMES = builtinDictionaries().map(({ name }) => name);

const row = z.object({ text: z.string(), bad: z.boolean() });
type Row = z.infer<typeof row>;

/** A share is a percentage, or undefined when the messages hold nothing to measure it on. */
export interface Score {
  recall: number | undefined;
  falseAlarms: number | undefined;
  f1: number | undefined;
}

export function readLabelled(path: string): Row[] {
  const rows = readFileSync(path, 'utf8')
    .split('\n')
    .flatMap((line, index) => {
      try {
        return line.trim() === '' ? [] : [row.parse(JSON.parse(line))];
      } catch (cause) {
        throw new Error(`${path}, line ${index + 1}: write each line as {"text": "...", "bad": true}`, { cause });
      }
    });
  if (rows.length === 0) throw new Error(`${path} holds no messages`);
  return rows;
}

/** Splits by the text alone, so that a repeated message is never on both sides. */
export function isHeldOut({ text }: Row): boolean {
  return createHash('sha256').update(text).digest()[0] % 2 === 1;
}

export function score(filter: Filter, rows: readonly Row[]): Score {
  const bad = rows.filter((each) => each.bad).length;
  const clean = rows.length - bad;
  const hit = rows.filter(({ text }) => filter.check(text).hits.length > 0);
  const caught = hit.filter((each) => each.bad).length;
  return {
    recall: bad > 0 ? (100 * caught) / bad : undefined,
    falseAlarms: clean > 0 ? (100 * (hit.length - caught)) / clean : undefined,
    f1: bad > 0 && clean > 0 ? (200 * caught) / (bad + hit.length) : undefined,
  };
}

const PARTS: Record<string, (each: Row) => boolean> = {
  'Held-out half': isHeldOut,
  'Tuning half': (each) => !isHeldOut(each),
  'All messages': () => true,
};

/**
 * Returns the sets of dictionaries to score a corpus with. Its name chooses the first set: `spam` if it says so, or
 * else the language that it begins with. A corpus of clean messages also tries all languages together, and `spam`.
 */
export function dictionariesFor(name: string, rows: readonly Row[]): string[][] {
  if (name.includes('spam')) return [['spam']];
  const languages = builtinNames().filter((each) => each !== 'spam');
  const [language] = name.split('-');
  const own = languages.includes(language) && !DEFAULT_NAMES.includes(language) ? [language] : DEFAULT_NAMES;
  return rows.some(({ bad }) => bad) ? [own] : [own, languages, ['spam']];
}

export async function run({ corpus = [], quick }: BenchOptions): Promise<void> {
  if (corpus.length === 0) {
    console.log('Skipped: give files of {"text", "bad"} lines with --corpus.');
    return;
  }
  const corpora = corpus.map((path) => ({ name: basename(path, extname(path)), rows: readLabelled(path) }));
  const trials = corpora.flatMap(({ name, rows }) => {
    return dictionariesFor(name, rows).map((names) => {
      const lists = names.length > DEFAULT_NAMES.length ? 'all languages' : names.join(', ');
      return { name, rows, lists, filter: createFilter(builtinDictionaries(names)) };
    });
  });
  for (const [title, belongs] of Object.entries(PARTS)) {
    const lines = trials.map(({ name, rows, lists, filter }) => {
      const part = rows.filter(belongs);
      const { recall, falseAlarms, f1 } = score(filter, part);
      const figures = [recall?.toFixed(1), falseAlarms?.toFixed(2), f1?.toFixed(1)];
      return [name, lists, part.length.toLocaleString('en'), ...figures.map((figure) => figure ?? '-')];
    });
    printTable(title, [['Corpus', 'Lists', 'Messages', 'Recall %', 'False alarms %', 'F1'], ...lines]);
  }
  measureLearning(corpora, quick);
}
