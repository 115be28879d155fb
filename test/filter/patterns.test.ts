// The first pass decides which expressions and detectors run. These tests hold it to running all of them on every text.
import fc from 'fast-check';
import { RE2JS } from 're2js';
import { expect, test } from 'vitest';
import { FoldedText } from '../../shared/filter/characters/folded-text.ts';
import { compile } from '../../shared/filter/compile.ts';
import { DETECTORS } from '../../shared/filter/rules/detect.ts';
import { requiredLiterals } from '../../shared/filter/rules/required-literals.ts';
import { createFilter } from '../../shared/index.ts';
import { openCleanTest } from '../../workers/matching/clearly-clean.ts';
import { runs } from './texts.ts';

const joined = (pieces, minLength, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength, size: 'max' }).map((parts) => parts.join(''));

test.each([
  ['(?i)\\bgold\\s*\\d+', ['gold']],
  ['(?i:buy|sell) (?:gold|gems)?', ['buy', 'sell']],
  ['[(?i)]x\\(?i\\)coin', ['i)coin']],
  ['加.{0,3}微信', ['微信']],
  ['gold|\\d+', []],
  ['\\$+!', []],
])('%s requires %j', (regex, literals) => {
  expect(requiredLiterals(regex)).toEqual(literals);
});

test('the first pass clears ordinary text under expressions and detectors', () => {
  const rules = ['darn', { regex: '(?i)gold\\s*\\d+' }, { detect: 'link' }, { detect: 'email' }, { detect: 'number' }];
  const isClean = openCleanTest(compile([{ name: 'd', rules }]));
  const texts = ['Well played. See you at 9, ok?', '我们三点见。', 'GOLD 500', 'a.io', '1234 5678'];
  expect(texts.map(isClean)).toEqual([true, true, false, false, false]);
});

test('an expression hits exactly the texts that it matches', () => {
  const letters = [...'aasbl1$ 坏и'];
  const atom = fc.oneof(
    joined(letters, 1, 3).map((text) => text.replaceAll('$', '\\$')),
    fc.constantFrom('.', '[ab]', '<b>', '😀'),
  );
  const part = fc.tuple(fc.array(atom, { minLength: 1, maxLength: 2 }), fc.constantFrom('', '', '+', '?', '{2}'));
  const regex = fc
    .tuple(fc.constantFrom('', '(?i)'), atom, fc.array(part, { maxLength: 2 }))
    .map(
      ([flags, first, parts]) =>
        flags + first + parts.map(([options, count]) => `(?:${options.join('|')})${count}`).join(''),
    );
  const texts = fc.array(joined([...letters, 'A', 'ſ', 'И', '<b>', '😀', '\u0306', '\u200b', '*'], 0, 12), {
    minLength: 10,
  });
  let matched = 0;
  const property = fc.property(regex, texts, fc.boolean(), (source, typed, evasions) => {
    const filter = createFilter([{ name: 'd', defaults: { evasions }, rules: [{ regex: source }] }]);
    const expected = typed.map((text) => RE2JS.compile(source).test(text));
    expect(typed.map((text) => filter.check(text).hits.length > 0)).toEqual(expected);
    matched += expected.filter(Boolean).length;
  });
  fc.assert(property, runs(200));
  expect(matched).toBeGreaterThan(150);
});

test('a detector hits every text in which it finds something', () => {
  const pieces = [
    'a',
    'com',
    'io',
    'www',
    '.',
    '．',
    '。',
    '/',
    '://',
    '@',
    '＠',
    ' ',
    '138',
    '①',
    '七',
    '𝟓',
    ':80',
    '\u200b',
  ];
  const filter = createFilter([{ name: 'd', rules: Object.keys(DETECTORS).map((detect) => ({ detect })) }]);
  let found = 0;
  const property = fc.property(joined(pieces, 2, 9), (text) => {
    const names = Object.keys(DETECTORS).filter((name) => DETECTORS[name](new FoldedText().load(text)).length > 0);
    expect(filter.check(text).hits.map(({ term }) => term)).toEqual(expect.arrayContaining(names));
    found += names.length;
  });
  fc.assert(property, runs(2000));
  expect(found).toBeGreaterThan(100);
});
