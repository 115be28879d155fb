import { describe, expect, test } from 'vitest';
import { createFilter, HushgateError } from '../../shared/index.ts';

describe('a wrong rule is refused with its dictionary, position and cause', () => {
  test.each([
    ['', 'the term is empty'],
    ['  ', 'the term is empty'],
    ['**', 'the term has only wildcards'],
    ['\u200b\u0301', 'the term has only invisible characters'],
    ['x'.repeat(201), 'the term is over the limit of 200 characters'],
    ['d\0a\0', 'the term holds a NUL character'],
    ['\ud83d', 'the term holds half a surrogate pair'],
    [7, 'a rule is a string or an object'],
    [null, 'a rule is a string or an object'],
    [{ word: 'darn' }, 'a rule needs exactly one of term, pair, regex, detect and model; this one has word'],
    [{ term: 'darn', regex: 'x' }, 'a rule needs exactly one of'],
    [{ term: 'darn', colour: 'red' }, 'unknown field "colour"'],
    [{ term: 'darn', action: 'ban' }, 'action: '],
    [{ term: 'darn', severity: 4 }, 'severity: '],
    [{ term: 'darn', gap: 11 }, 'gap: '],
    [{ term: 'darn', aliases: ['ok', ''] }, 'aliases.1: the term is empty'],
    [{ pair: [['a'], []], within: 1 }, 'pair.1: '],
    [{ pair: [['a'], ['b']] }, 'a pair needs within or tree'],
    [{ pair: [['a'], ['b']], within: 1, tree: true }, 'a pair takes within or tree, not both'],
    [{ pair: [['a'], ['b']], tree: { feature: 'mood' } }, 'tree: must be true, false or'],
    [{ regex: '(gold' }, 'regex: error parsing regexp: missing closing )'],
    [{ regex: '(a)\\1' }, 'regex: error parsing regexp: invalid escape'],
    [{ regex: 'a{999}b{999}c{999}' }, 'regex: the expression unfolds into over 2500 steps'],
    [{ detect: 'phone' }, 'detect: '],
  ])('%j', (rule, cause) => {
    const create = () => createFilter([{ name: 'lobby', rules: ['fine', rule] }]);
    expect(create).toThrow(HushgateError);
    expect(create).toThrow(`dictionary "lobby", rule 2: ${cause}`);
  });

  test.each([
    [[{ rules: [] }], undefined, 'dictionary: name: '],
    [[{ name: 'a', rules: 'darn' }], undefined, 'dictionary "a": rules: must be a list'],
    [[{ name: 'a', rules: [], room: [] }], undefined, 'dictionary "a": unknown field "room"'],
    [[{ name: 'a', rules: [], allow: [''] }], undefined, 'dictionary "a", allow phrase 1: the phrase is empty'],
    [{ name: 'a', rules: [] }, undefined, 'createFilter takes a list of dictionaries'],
    [[], { mask: { char: '##' } }, 'mask.char must be one character'],
    [[], { mask: { style: 'blur' } }, 'mask.style must be full, keep-ends or fixed'],
    [[], { mask: '#' }, 'mask must be an object'],
  ])('%j with %j', (dictionaries, options, message) => {
    expect(() => createFilter(dictionaries, options)).toThrow(message);
  });
});

test('the longest term is found, and counted in characters', () => {
  const term = '𠮷田'.repeat(100);
  expect(createFilter([{ name: 'a', rules: [`*${term}*`] }]).check(`a${term}b`).text).toBe(`a${'*'.repeat(200)}b`);
});

test('a hit carries its rule, filled in from the defaults', () => {
  const defaults = { category: 'abuse', severity: 3, action: 'hold' };
  const rules = ['darn', { term: 'heck*', category: 'mild', severity: 1, action: 'flag', review: false }];
  expect(createFilter([{ name: 'chat', defaults, rules }]).check('darn hecking')).toEqual({
    action: 'hold',
    text: '**** hecking',
    hits: [
      { start: 0, end: 4, term: 'darn', dictionary: 'chat', ...defaults },
      {
        start: 5,
        end: 9,
        term: 'heck',
        dictionary: 'chat',
        category: 'mild',
        severity: 1,
        action: 'flag',
        review: false,
      },
    ],
  });
});

describe('several dictionaries', () => {
  const scoped = createFilter([
    { name: 'everywhere', rules: ['darn'], exempt: ['staff'] },
    { name: 'kids', rules: ['heck', { detect: 'link' }], rooms: ['kids-*'] },
    { name: 'sewing', rules: [], allow: ['darn socks'], allowScope: 'all', rooms: ['sewing'] },
    { name: 'own', rules: [], allow: ['darn heck'] },
  ]);

  test.each([
    [undefined, '**** heck www.example.org **** socks'],
    [{ room: 'kids-1' }, '**** **** *************** **** socks'],
    [{ room: 'kids-1', roles: ['vip', 'staff'] }, 'darn **** *************** darn socks'],
    [{ room: 'sewing' }, '**** heck www.example.org darn socks'],
  ])('in %j', (context, masked) => {
    expect(scoped.check('darn heck www.example.org darn socks', context).text).toBe(masked);
  });

  test('each reports its own hit on one word', () => {
    const filter = createFilter(['b', 'a'].map((name) => ({ name, rules: ['darn', 'darn', 'darn*'] })));
    expect(filter.check('darn').hits.map(({ dictionary }) => dictionary)).toEqual(['b', 'a']);
  });
});
