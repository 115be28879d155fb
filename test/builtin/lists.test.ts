import { describe, expect, test } from 'vitest';
import { builtinNames, ordinaryChat } from '../../shared/dictionary/builtin.ts';
import { parseBuiltin, parsePhrases, parseRules } from '../../shared/dictionary/builtin-format.ts';
import { parseTerm } from '../../shared/filter/term.ts';
import { builtinDictionaries, createFilter } from '../../shared/index.ts';

describe.each(builtinDictionaries(builtinNames()))('the $name dictionary', (dictionary) => {
  const terms = dictionary.rules.filter(({ term }) => term !== undefined);
  const filter = createFilter([dictionary]);

  test('masks each of its terms', () => {
    const isMasked = ({ term, only }) => filter.check(parseTerm(term).text, { kind: only }).action === 'mask';
    expect(terms.filter((rule) => !isMasked(rule))).toEqual([]);
  });

  test('leaves each of its allow phrases alone', () => {
    expect(dictionary.allow.filter((phrase) => filter.check(phrase).action !== 'allow')).toEqual([]);
  });
});

test('dictionaries are chosen by name', () => {
  expect(builtinDictionaries().map(({ name }) => name)).toEqual(['en', 'zh']);
  expect(builtinDictionaries(['zh', 'zh']).map(({ name }) => name)).toEqual(['zh']);
});

test.each(['xx', '', '..', 'en/chat'])('the unknown name %j is refused with the known ones', (name) => {
  const message = `no built-in dictionary is named "${name}"; use ${builtinNames().join(', ')}`;
  expect(() => builtinDictionaries([name])).toThrow(message);
  expect(() => ordinaryChat(name)).toThrow(message);
});

test('changing a copy does not change the next', () => {
  builtinDictionaries(['en'])[0].rules.length = 0;
  expect(builtinDictionaries(['en'])[0].rules).not.toHaveLength(0);
});

describe('the list format', () => {
  test('expands braces under the last heading', () => {
    const text = '# Mild\r\n[severity 1]\r\ndarn{|ed}, heck*\n\n[severity 3, no evasions]\n{a|b}{c|d}\n';
    const mild = { category: 'oath', severity: 1 };
    const severe = { category: 'oath', severity: 3, evasions: false };
    expect(parseRules(text, 'oath.txt', 'oath')).toEqual([
      ...['darn', 'darned', 'heck*'].map((term) => ({ term, ...mild })),
      ...['ac', 'ad', 'bc', 'bd'].map((term) => ({ term, ...severe })),
    ]);
  });

  test('reads word sets, pairs, expressions and homophones', () => {
    const text = `@goods = gold
      @goods = gem{|s}
      [severity 1, within 9, ordered]
      buy, sell + @goods, gold
      [severity 2, homophones]
      微信
      [severity 3]
      regex: a{2,}|b + c`;
    const pair = [
      ['buy', 'sell'],
      ['gold', 'gem', 'gems'],
    ];
    expect(parseRules(text, 'trade.txt', 'trade')).toEqual([
      { pair, category: 'trade', severity: 1, within: 9, ordered: true },
      { term: '微信', category: 'trade', severity: 2, homophones: true },
      { regex: 'a{2,}|b + c', category: 'trade', severity: 3 },
    ]);
  });

  test('reads a word set inside braces', () => {
    const rules = parseRules('@you = you, u\n[severity 1]\n{@you|ya} goose', 'oath.txt', 'oath');
    expect(rules.map(({ term }) => term)).toEqual(['you goose', 'u goose', 'ya goose']);
  });

  test('gives typos as aliases, and drops letters only from long words', () => {
    const [short, long] = parseRules('[severity 1, typos]\ndarn, buffoon', 'oath.txt', 'oath');
    expect(short).toEqual({ term: 'darn', aliases: ['dran', 'danr'], category: 'oath', severity: 1 });
    expect(long.aliases.sort()).toEqual(['bffoon', 'bfufoon', 'buffon', 'buffono', 'bufofon', 'bufoon']);
  });

  test('keeps the first rule for a term', () => {
    const files = new Map([['oath', '[severity 3, names only]\ndarn\n[severity 1]\ndarn{|ed}']]);
    expect(parseBuiltin('test', files).rules).toEqual([
      { term: 'darn', category: 'oath', severity: 3, only: 'name' },
      { term: 'darned', category: 'oath', severity: 1 },
    ]);
  });

  test('keeps an allow phrase once', () => {
    expect(parsePhrases('{a|b}c, a{c|d}', 'allow.txt')).toEqual(['ac', 'bc', 'ad']);
  });

  test.each([
    ['darn', 'oath.txt, line 1: a heading such as [severity 2] must come before the first term'],
    ['[severity 1]\ndarn{|ed', 'oath.txt, line 2: stray bracket or bar in "darn{|ed"'],
    ['[severity 1]\n[severity 4]', 'oath.txt, line 2: stray bracket or bar in "[severity 4]"'],
    ['[severity 1, loud]', 'oath.txt, line 1: unknown option "loud"'],
    ['[severity 1]\n@mild', 'oath.txt, line 2: the word set @mild must be defined before it is used'],
    ['[severity 1]\nbuy + gold', 'oath.txt, line 2: a pair is two lists'],
    ['[severity 1, within 5]\ngold', 'oath.txt, line 2: a pair is two lists'],
  ])('refuses %j', (text, message) => {
    expect(() => parseRules(text, 'oath.txt', 'oath')).toThrow(message);
  });
});
