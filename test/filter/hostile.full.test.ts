import { expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';

const SHORT = 2500;
const LONG = 20_000;
/** Eight times the text may take this many times as long. A quadratic cost would take 64. */
const MAX_GROWTH = 28;

const filter = createFilter(
  [
    {
      name: 'hostile',
      rules: [
        ...[
          'darn',
          '*darn*',
          'ass',
          'silly',
          '*a',
          '*aa*',
          'aab',
          'buzz off',
          'c++',
          '🖕',
          '🖕you',
          'дурак',
          'หี',
          'ano',
          'bb.com',
          'chó',
        ],
        { term: '大傻子', gap: 3, homophones: true },
        { term: 'darned', gap: 3 },
        { pair: [['buy'], ['gold']], within: 50 },
        { regex: '(x+x+)+y' },
        { regex: 'z*y|z' },
        { detect: 'link' },
        { detect: 'email' },
        { detect: 'number' },
      ],
      allow: ['aaa', 'año', 'darn it', 'a.com'],
    },
  ],
  { skipLinks: true },
);

/** The least of a few tries, in processor time, which other work on the machine hardly changes. */
function costOf(text) {
  const tries = Array.from({ length: 3 }, () => {
    const before = process.cpuUsage();
    const start = performance.now();
    filter.check(text);
    filter.check(text, { kind: 'name' });
    const { user, system } = process.cpuUsage(before);
    return Math.min(user + system, 1000 * (performance.now() - start));
  });
  return Math.min(...tries);
}

test.each([
  ['a first letter', '', 'd', 'arn'],
  ['an inner letter', 'd', 'a', 'rn'],
  ['a last letter', 'dar', 'n', 'x'],
  ['a term of one letter', '', 'a', ''],
  ['a spaced letter', '', 'a ', 's'],
  ['spaced repeats', 'd ', 'a ', 'r n'],
  ['fillers', 'd', '.', 'arn'],
  ['white space in a phrase', 'buzz', ' ', 'off'],
  ['leet symbols', '', '@$', ''],
  ['every leet symbol', 'a', '$!@|+(<', 'y'],
  ['stars', 'd', '*', 'n'],
  ['starred letters', '', 'd*', ''],
  ['combining marks', 'd', '\u0301\u0316', 'arn'],
  ['marks in an allowed word', 'an', '\u0301\u0316', 'o'],
  ['marks in another alphabet', 'ду', '\u0301\u0316', 'рак'],
  ['marks on pinyin', 'nu', '\u0301\u0316', ''],
  ['Thai marks', 'ห', 'ี', ''],
  ['invisible characters', 'd', '\u200b', 'arn'],
  ['joined emoji', '', '🖕\u200d', 'you'],
  ['regional indicators', 'darn', '🇩', ''],
  ['hits', '', 'darn é\u0301 ', ''],
  ['hits inside one word', '', 'darn', ''],
  ['look-alike hits', '', 'dаrn ', ''],
  ['the start of a term with a gap', '', '大', '傻子'],
  ['pinyin', '', 'da sha ', ''],
  ['words of a pair', '', 'buy gold ', ''],
  ['what makes an expression backtrack', '', 'x', ''],
  ['matches that each read to the end', '', 'z', ''],
  ['host names', '', 'b.', 'com'],
  ['addresses', '', 'b@', ''],
  ['digits', '', '5', ''],
  ['groups of digits', '', '15, 2', ''],
  ['tags', 'd', '<b>', 'arn'],
  ['hits across tags', '', 'da<b>rn ', ''],
  ['tags that never close', '', '<a x=[url=](', ''],
  ['Markdown marks', '', '**d||', ''],
  ['reversed text', '\u202e', 'nrad ', ''],
  ['accents', '', 'cho año ', ''],
  ['camelCase', '', 'Darn1', ''],
  ['listed hosts', '', 'bb.com.', ''],
  ['allowed hosts', 'darn ', 'a.com/', ''],
  ['dots in disguise', '', 'bb dot ', 'com'],
])('time is linear in repeats of %s', async (_, before, unit, after) => {
  const textOf = (length) => before + unit.repeat(length / unit.length) + after;
  // The floor keeps a cost too small to measure from making the ratio noise.
  const growth = () => costOf(textOf(LONG)) / Math.max(100, costOf(textOf(SHORT)));
  await expect.poll(growth, { timeout: 10_000 }).toBeLessThan(MAX_GROWTH);
});

test('padding hides no term', () => {
  const words = ['cat', 'sat', 'set', 'sit', 'tic', 'tie', 'ate', 'eat', 'sea', 'ice'];
  const crowded = words.flatMap((a) => words.flatMap((b) => words.map((c) => a + b + c)));
  const large = createFilter([{ name: 'd', rules: [...crowded, 'silly', 'darn'] }]);
  for (const padding of ['$@+€!(*', 'd a r ', 's!l', 'daaaa ']) {
    const { hits } = large.check(`${padding.repeat(500)} x $illy d*rn daaarn`);
    expect(hits.slice(-3).map(({ term }) => term)).toEqual(['silly', 'darn', 'darn']);
  }
});
