import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { dictionariesFor, isHeldOut, readLabelled, score } from '../../bench/accuracy.ts';
import { createFilter } from '../../shared/index.ts';

const filter = createFilter([{ name: 'test', rules: ['darn'] }]);
const rows = (count, text, bad) => Array.from({ length: count }, () => ({ text, bad }));

test('counts messages caught, missed and wrongly hit', () => {
  const bad = [...rows(3, 'darn darn', true), ...rows(1, 'heck', true)];
  const clean = [...rows(3, 'darn socks', false), ...rows(12, 'hello', false)];
  expect(score(filter, [...bad, ...clean])).toEqual({ recall: 75, falseAlarms: 20, f1: 60 });
  expect(score(filter, bad)).toEqual({ recall: 75, falseAlarms: undefined, f1: undefined });
  expect(score(filter, clean)).toEqual({ recall: undefined, falseAlarms: 20, f1: undefined });
});

test.each([
  ['ko-forum', ['ko']],
  ['zh-forum', ['en', 'zh']],
  ['my-chat', ['en', 'zh']],
  ['en-spam-sms', ['spam']],
])('scores the corpus %s with %j', (name, expected) => {
  expect(dictionariesFor(name, rows(1, 'darn', true))).toEqual([expected]);
});

test('also scores clean messages with every language, and with spam', () => {
  const [own, languages, spam] = dictionariesFor('ko-clean', rows(1, 'hello', false));
  expect([own, spam]).toEqual([['ko'], ['spam']]);
  expect(languages).toEqual(expect.arrayContaining(['en', 'zh', 'ko', 'ru']));
  expect(languages).not.toContain('spam');
});

test('holds out a text whose SHA-256 begins with an odd byte', () => {
  // They begin with e3 and ba.
  expect(['', 'abc'].map((text) => isHeldOut({ text, bad: false }))).toEqual([true, false]);
});

test('names the line of a message without a label', () => {
  const folder = mkdtempSync(join(tmpdir(), 'hushgate-scoring-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'chat.jsonl');
  writeFileSync(path, '{"text": "hi", "bad": false}\r\n\n{"text": "hi"}\n');
  expect(() => readLabelled(path)).toThrow(`${path}, line 3: write each line as`);
});
