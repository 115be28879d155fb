import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtinDictionaries, createFilter } from '../../shared/index.ts';
import { packageFile } from '../../shared/package-file.ts';
import * as unjoined from '../../shared/precompiled.ts';

const textOf = (dictionaries, text, context?) => createFilter(dictionaries).check(text, context).text;

test('the tables that the build compiled give the verdicts of a fresh compile', () => {
  const ahead = createFilter(builtinDictionaries());
  const afresh = createFilter(structuredClone(builtinDictionaries()));
  const texts = ['en', 'zh'].flatMap((name) =>
    ['caught', 'spared'].flatMap((file) =>
      readFileSync(packageFile(`shared/dictionary/builtin/${name}/chat/${file}.txt`), 'utf8').split('\n'),
    ),
  );
  const verdicts = texts.map((text) => ahead.check(text));
  expect(verdicts.filter(({ hits }) => hits.length > 0).length).toBeGreaterThan(50);
  expect(verdicts).toEqual(texts.map((text) => afresh.check(text)));
});

test('they are used until the rules are read', () => {
  const dictionaries = unjoined.builtinDictionaries();
  expect(unjoined.precompiled(dictionaries)?.base.entries.length).toBeGreaterThan(10_000);
  expect(dictionaries[0].rules.length).toBeGreaterThan(0);
  expect(unjoined.precompiled(dictionaries)).toBeUndefined();
});

test.each([
  ['a rule is added', ([en]) => en.rules.push('teapot'), 'you ***** ******'],
  ['the rules are replaced', ([en]) => Object.assign(en, { rules: ['teapot'] }), 'you idiot ******'],
  ['the rules are redefined', ([en]) => Object.defineProperty(en, 'rules', { value: ['you'] }), '*** idiot teapot'],
  [
    'a getter gives the rules',
    ([en]) => Object.defineProperty(en, 'rules', { get: () => ['you'] }),
    '*** idiot teapot',
  ],
  ['only an heir is changed', ([en]) => Object.assign(Object.create(en), { rules: [] }), 'you ***** teapot'],
  ['a phrase is allowed', ([en]) => en.allow.push('idiot teapot'), 'you idiot teapot'],
  ['a default is changed', ([en]) => Object.assign(en.defaults, { action: 'flag' }), 'you idiot teapot'],
  ['the rooms are limited', ([en]) => Object.assign(en, { rooms: ['other'] }), 'you idiot teapot'],
  ['one is taken out', (all) => all.shift(), 'you idiot teapot'],
  ['one is added', (all) => all.push({ name: 'own', rules: ['teapot'] }), 'you ***** ******'],
  ['their order is reversed', (all) => all.reverse(), 'you ***** teapot'],
  ['they are frozen', (all) => all.forEach(Object.freeze), 'you ***** teapot'],
])('a change counts when %s', (_, change, expected) => {
  const dictionaries = builtinDictionaries();
  change(dictionaries);
  expect(textOf(dictionaries, 'you idiot teapot', { room: 'lobby' })).toBe(expected);
  expect(textOf(builtinDictionaries(), 'you idiot teapot')).toBe('you ***** teapot');
});

test('a wrong field is refused, and a new name is reported', () => {
  const [en, zh] = builtinDictionaries();
  en.name = 'english';
  expect(createFilter([en, zh]).check('idiot').hits[0].dictionary).toBe('english');
  Object.assign(en, { rooms: 'lobby' });
  expect(() => createFilter([en, zh])).toThrow(/dictionary "english".*rooms/);
});
