import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amend, compile, recompose } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { ruleKey } from '../../shared/filter/schema.ts';
import { deserialize, serialize } from '../../workers/compiling/serialize.ts';
import { runs, scenes } from './texts.ts';

/** What an edit means, done to the dictionary itself. */
function edited(dictionary, { dictionary: name, add, remove, allow, disallow }) {
  if (name !== dictionary.name) return dictionary;
  const gone = [...remove, ...add].map(ruleKey);
  return {
    ...dictionary,
    rules: [...dictionary.rules.filter((rule) => !gone.includes(ruleKey(rule))), ...add],
    allow: [...dictionary.allow.filter((phrase) => !disallow.includes(phrase)), ...allow],
  };
}

const histories = scenes().chain(([terms, texts]) => {
  const term = fc.constantFrom(...terms);
  const rule = fc.oneof(
    term,
    fc.record({ term, action: fc.constantFrom('flag', 'block'), evasions: fc.boolean() }),
    fc.record({ term, aliases: fc.tuple(term), gap: fc.nat(2) }),
    fc.record({ pair: fc.tuple(fc.tuple(term), fc.tuple(term)), within: fc.nat(5) }),
    fc.constantFrom({ regex: 'a.' }, { detect: 'number' }),
  );
  const few = (item) => fc.array(item, { maxLength: 2 });
  const dictionary = (name, allowScope) =>
    fc.record({
      name: fc.constant(name),
      allowScope: fc.constant(allowScope),
      rules: fc.array(rule),
      allow: few(term),
    });
  const edit = fc.record({
    dictionary: fc.constantFrom('one', 'two'),
    add: few(rule),
    remove: few(rule),
    allow: few(term),
    disallow: few(term),
  });
  const dictionaries = fc.tuple(dictionary('one', 'own'), dictionary('two', 'all'));
  return fc.tuple(dictionaries, fc.array(edit, { minLength: 1, maxLength: 4 }), fc.constant(texts));
});

test('amending gives the verdicts of compiling afresh, also once stored and loaded', () => {
  const property = fc.property(histories, ([dictionaries, edits, texts]) => {
    const verdictsOf = (compiled) => {
      const filter = openFilter(compiled);
      return texts.map((text) => filter.check(text));
    };
    const amended = edits.reduce((compiled, edit) => amend(compiled, [edit]), compile(dictionaries));
    const expected = verdictsOf(compile(dictionaries.map((dictionary) => edits.reduce(edited, dictionary))));
    expect(verdictsOf(amended)).toEqual(expected);
    expect(verdictsOf(deserialize(serialize(amended)))).toEqual(expected);
  });
  fc.assert(property, runs(150));
});

test('recomposing gives the verdicts of compiling afresh, whichever dictionaries are kept, moved or replaced', () => {
  const orders = fc.constantFrom([1], ['one', 1], [0, 'two'], ['zero', 0, 1], [1, 'zero', 0], ['one', 'two']);
  const property = fc.property(histories, orders, ([dictionaries, edits, texts], order) => {
    const added = { rules: edits.flatMap(({ add }) => add), allow: edits[0].allow };
    const wanted = order.map((each) => (typeof each === 'number' ? each : { ...added, name: each }));
    const afresh = wanted.map((each) => dictionaries[each] ?? each);
    const later = edits.filter(({ dictionary }) => afresh.some(({ name }) => name === dictionary));
    const filter = openFilter(amend(recompose(compile(dictionaries), wanted), later));
    const expected = openFilter(compile(afresh.map((dictionary) => later.reduce(edited, dictionary))));
    expect(texts.map((text) => filter.check(text))).toEqual(texts.map((text) => expected.check(text)));
  });
  fc.assert(property, runs(100));
});

test('amending shares the base tables, and leaves what it was given as it was', () => {
  const before = compile([{ name: 'chat', rules: ['darn'] }]);
  const after = amend(before, [{ dictionary: 'chat', add: ['heck'], remove: ['darn'] }]);
  expect(after.base).toBe(before.base);
  expect(openFilter(before).check('darn heck').text).toBe('**** heck');
  expect(openFilter(after).check('darn heck').text).toBe('darn ****');
});

test('an edit to a dictionary that is not compiled is refused', () => {
  expect(() => amend(compile([]), [{ dictionary: 'chat', add: ['darn'] }])).toThrow('no dictionary "chat"');
});
