import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseLabelled } from '../../gateway/dictionaries/learning/labelled.ts';
import { learnPair } from '../../gateway/dictionaries/learning/learn-pair.ts';
import { createFilter } from '../../shared/index.ts';
import { runCommand, temporaryFolder } from '../harness/gateway.ts';

const PAIR = { pair: [['buy', 'sell'], ['gold']] };

/** A short message is bad at any distance, a long one only if the words are near. No fixed distance says that. */
const messages = Array.from({ length: 400 }, (_, index) => {
  const distance = 3 + (index % 20);
  const padding = index % 40 < 20 ? 1 + Math.floor(index / 40) : 60 + Math.floor(index / 40);
  const text = `${index % 3 ? 'buy' : 'S3LL'} ${'x'.repeat(distance - 2)} gold ${'y'.repeat(padding)}`;
  return { text, bad: padding < 60 || distance <= 6 };
});

describe('learning', () => {
  test('finds the rule behind the labels, and the filter then follows it', () => {
    const learned = learnPair(PAIR, [...messages, { text: 'just gold', bad: true }], 3);
    expect(learned.messages).toEqual({ training: 300, heldOut: 100, withoutPair: 1, badWithoutPair: 1 });
    expect(learned.tree).toEqual({ precision: 1, recall: 1, f1: 1 });
    expect(learned.fixed.f1).toBeLessThan(0.85);
    const filter = createFilter([{ name: 'learned', rules: [learned.rule] }]);
    expect(messages.filter(({ text, bad }) => filter.check(text).hits.length > 0 !== bad)).toEqual([]);
  });

  test('gives the same tree whatever the order of the rows', () => {
    expect(learnPair(PAIR, messages.toReversed(), 3)).toEqual(learnPair(PAIR, messages, 3));
  });

  test('grows no branch for a few wrong labels', () => {
    const noisy = messages.map((row, index) => (index % 37 === 0 ? { ...row, bad: !row.bad } : row));
    expect(learnPair(PAIR, noisy, 8).rule.tree).toMatchObject({
      feature: 'length',
      yes: true,
      no: { feature: 'distance', yes: true, no: false },
    });
  });

  test.each([
    [messages.slice(0, 19), 'too few messages: 19 of 19 hold a word of each list'],
    [messages.filter(({ bad }) => bad), 'only one class: no message with a word of each list is labelled innocent'],
    [messages.slice(0, 26), 'too few innocent messages with a word of each list: 2 differ'],
  ])('refuses what it cannot learn from (%#)', (rows, cause) => {
    expect(() => learnPair(PAIR, rows, 3)).toThrow(cause);
  });
});

describe('labelled files', () => {
  test.each([
    '{"text":"a, b","bad":true}\r\n\r\n{"message":"c","label":0}',
    '[{"text":"a, b","label":"spam"},{"text":"c","label":"ham"}]',
    'text,label\n"a, b",1\nc,0\n',
    'id,Label,Message\n1,yes,"a, b"\n2,no,c',
    '1,a, b\n0,c',
    'a, b\ttrue\nc\tfalse',
  ])('%j', (file) => {
    expect(parseLabelled(file)).toEqual([
      { text: 'a, b', bad: true },
      { text: 'c', bad: false },
    ]);
  });

  test.each([
    ['{"text":"a","bad":1}\n{"text":', 'line 2: this is not valid JSON'],
    ['{"text":"a"}', 'line 1: there is no label'],
    ['a,1\nb,maybe', 'line 2: "maybe" is no label'],
    ['just words', 'line 1: a row needs a message and a label'],
  ])('%j is refused', (file, cause) => {
    expect(() => parseLabelled(file)).toThrow(cause);
  });
});

describe('hushgate dict learn-pair', () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'verbs.txt'), 'buy\nsell\n');
  writeFileSync(join(cwd, 'chat.jsonl'), messages.map((row) => JSON.stringify(row)).join('\n'));
  const learn = (...args) => runCommand(['dict', 'learn-pair', ...args], { cwd });

  test('prints the tree and its scores, and writes a dictionary', async () => {
    const { code, stdout } = await learn('verbs.txt', 'gold', 'chat.jsonl', '--action', 'block', '--out', 'trade.json');
    expect(code).toBe(0);
    expect(stdout).toMatch(/length <= \d+: hit\n {2}length > \d+:\n {4}distance <= 6: hit\n {4}distance > 6: no hit/);
    expect(stdout).toMatch(/the tree +100.0% +100.0% +100.0%\n {2}best fixed distance \(within \d+\)/);
    const filter = createFilter([JSON.parse(readFileSync(join(cwd, 'trade.json'), 'utf8'))]);
    expect(filter.check('sell my cheap gold')).toMatchObject({ action: 'block', text: '**** my cheap ****' });
  });

  test('a missing list is not taken for a word', async () => {
    expect(await learn('nouns.txt', 'gold', 'chat.jsonl')).toEqual({
      code: 1,
      stdout: '',
      stderr: 'hushgate: nouns.txt: there is no such file\n',
    });
  });
});
