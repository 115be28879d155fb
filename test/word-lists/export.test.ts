import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exportDictionary } from '../../shared/dictionary/export.ts';
import { tidy } from '../../shared/dictionary/readers/rule-list.ts';
import { faultOfRule } from '../../shared/filter/schema.ts';
import { read, rulesOf } from './reading.ts';

const write = (dictionary, format) => [...exportDictionary(dictionary, format).chunks].join('');

const DICTIONARY = {
  name: 'chat',
  description: 'Every kind of rule',
  defaults: { category: 'abuse' },
  rules: [
    ' darn ',
    { term: 'heck', aliases: ['hek'], severity: 3 },
    { pair: [['buy'], ['gold']], within: 9 },
    { regex: '\\d{9}' },
    { detect: 'link' },
  ],
  allow: ['darn it'],
  rooms: ['kids-*'],
};

test('JSON comes back exactly, and so does its text', async () => {
  const text = write(DICTIONARY, 'json');
  const { dictionary } = await read(text);
  expect(dictionary).toStrictEqual(DICTIONARY);
  expect(write(dictionary, 'json')).toBe(text);
});

test('the other formats say what they leave out', () => {
  expect(exportDictionary(DICTIONARY, 'csv').warnings).toEqual([
    'csv leaves out: allow, rooms, aliases, pair rules, regex rules, detect rules. Only json holds everything',
  ]);
  expect(exportDictionary({ name: 'chat', rules: ['darn'] }, 'txt').warnings).toEqual([]);
});

test('no CSV cell can become a formula, whichever separator the spreadsheet expects', async () => {
  const terms = ['=1+1', '+86', '-1+2', '@cmd', '＝1', 'a;=1+1', "'=1", '"=1'];
  const rules = terms.map((term) => ({ term, category: '=A1', replacement: '@x' }));
  const text = write({ name: 'chat', rules }, 'csv');
  expect(text).not.toMatch(/(^|[,;\t\n])"*[=+\-@＝]/);
  expect(await rulesOf(text)).toEqual(rules);
});

test.each([
  [['傻瓜 笨蛋']],
  [['傻瓜/笨蛋']],
  [['blacklist', 'word', 'term']],
  [['1.a', '2.b', '3.c']],
  [['a 1', 'b 2', 'c 3']],
  [['a spam', 'b spam', 'c insult']],
  [['h[e3]ck', '^a$']],
  [['0.0.0.0 a.test', 'a={BANNED}']],
])('the terms %j, which the reader would question, come back from txt', async (rules) => {
  expect(await rulesOf(write({ name: 'chat', rules }, 'txt'), { fileName: 'chat.txt' })).toEqual(rules);
});

const pieces = [...'ab1 ,，、;|"\'#=-@*[{<`/\\笨é', 'term', 'mask', 'sep=', 'word', '["', 'PK'];
const term = fc
  .string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 5 })
  .filter((text) => text === tidy(text) && !faultOfRule(text));

test.each(['txt', 'csv', 'json'])('awkward terms come back from %s as they were', async (format) => {
  const property = fc.asyncProperty(fc.uniqueArray(term, { maxLength: 4 }), async (rules) => {
    // Plain text declares no encoding, and a lone "éé" is as likely to be two Chinese characters.
    const options = { fileName: `chat.${format}`, encoding: format === 'txt' ? 'utf-8' : undefined };
    expect(await rulesOf(write({ name: 'chat', rules }, format), options)).toEqual(rules);
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
