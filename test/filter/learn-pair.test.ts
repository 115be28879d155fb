import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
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

  test('keeps the fixed distance if it does better than the tree', () => {
    // Most near pairs are innocent too, so the tree makes the fewest mistakes by hitting nothing.
    const rows = Array.from({ length: 400 }, (_, index) => ({
      text: `buy ${'x'.repeat(1 + (index % 2) * 8)} gold ${index}`,
      bad: index % 2 === 0 && index % 5 < 2,
    }));
    const { rule, tree, fixed, learnedTree } = learnPair(PAIR, rows, 1);
    expect([learnedTree, tree.f1 < fixed.f1]).toEqual([false, true]);
    expect(rule).toEqual({ ...PAIR, within: 3 });
  });

  test.each([
    [messages.slice(0, 19), 'too few messages: 19 of 19 hold a word of each list'],
    [messages.filter(({ bad }) => bad), 'only one class: no message with a word of each list is labelled innocent'],
    [messages.slice(0, 26), 'too few innocent messages with a word of each list: 2 differ'],
  ])('refuses what it cannot learn from (%#)', (rows, cause) => {
    expect(() => learnPair(PAIR, rows, 3)).toThrow(cause);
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

  test('splits words at 、, and takes columns with other headers', async () => {
    writeFileSync(
      join(cwd, 'chat.csv'),
      `said;verdict\n${messages.map(({ text, bad }) => `${text};${+bad}.0`).join('\n')}`,
    );
    const { stdout } = await learn('buy、sell', 'gold', 'chat.csv', '--columns', 'text=said,label=verdict', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ rule: PAIR, messages: { training: 300, heldOut: 100 } });
  });

  test('a missing list is not taken for a word', async () => {
    expect(await learn('nouns.txt', 'gold', 'chat.jsonl')).toEqual({
      code: 1,
      stdout: '',
      stderr: 'hushgate: nouns.txt: there is no such file\n',
    });
  });
});
