import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { includesLoop, trieWalk } from '../../bench/filter/classic.ts';
import { wuManber } from '../../bench/filter/wu-manber.ts';
import { seededRandom } from '../../bench/workload.ts';
import { compile } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { deserialize, serialize } from '../../workers/compiling/serialize.ts';
import { runs } from './texts.ts';

const keysOf = (found) => found.map(({ start, term }) => `${start} ${term}`).sort();

/** With wildcards and without evasions, the filter reports just what its automaton finds. */
function compileExact(terms) {
  return compile([{ name: 'd', defaults: { evasions: false }, rules: terms.map((term) => `*${term}*`) }]);
}

describe.each(Object.entries({ wuManber, trieWalk, includesLoop }))('%s', (_, method) => {
  test.each([1, 2, 5])("gives the automaton's matches for terms of %i characters and more", (shortest) => {
    const stringOf = (minLength, maxLength) =>
      fc.string({ unit: fc.constantFrom(...'aab蛋'), minLength, maxLength, size: 'max' });
    const terms = fc.uniqueArray(stringOf(shortest, shortest + 4), { maxLength: 30, size: 'max' });
    const property = fc.property(terms, stringOf(0, 200), (list, text) => {
      expect(keysOf(method(list)(text))).toEqual(keysOf(openFilter(compileExact(list)).check(text).hits));
    });
    fc.assert(property, runs(40));
  });
});

test.each([
  [
    'Yi, whose many letters make states wide',
    Array.from({ length: 1100 }, (_, at) => String.fromCharCode(0xa016 + at)),
  ],
  ['English, with more states than a scanner remembers', [...'abcdefghijklmnopqrstuvwxyz']],
])('a large dictionary of %s, with its keys cut short, loses no match', (_, alphabet) => {
  const random = seededRandom(1);
  const wordOf = (length) =>
    Array.from({ length }, () => alphabet[Math.floor(random() ** 2 * alphabet.length)]).join('');
  const terms = [...new Set(Array.from({ length: 130_000 }, () => wordOf(3 + Math.floor(8 * random()))))];
  const filter = openFilter(deserialize(serialize(compileExact(terms))));
  const search = trieWalk(terms);
  expect(terms.length).toBeGreaterThan(100_000);
  for (let at = 0; at < terms.length; at += 40) {
    const text = terms[at + 1].slice(0, -1) + terms[at] + wordOf(5);
    expect(keysOf(filter.check(text).hits)).toEqual(keysOf(search(text)));
  }
});
