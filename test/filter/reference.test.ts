import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createFilter } from '../../shared/index.ts';
import { mask, spansOf } from './reference.ts';
import { runs, scenes } from './texts.ts';

// Guards are judgements about language, which rows in cases/ test. Without them the reference can be exact.
vi.mock('../../shared/filter/guards/innocent.ts', () => ({ isInnocent: () => false }));

const keyOf = ({ term, start, end }) => `${start}-${end} ${term}`;
const keysOf = (spans) => [...new Set(spans.map(keyOf))].sort();

test.each([
  ['alone', []],
  ['beside a rule that takes them', [{ term: 'zzz', evasions: true }]],
])('without evasions, %s, the hits are exactly the reference', (_, others) => {
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', defaults: { evasions: false }, rules: [...terms, ...others] }]);
    for (const text of texts) {
      const spans = terms.flatMap((term) => spansOf(term, text, { evasions: false }));
      const result = filter.check(text);
      expect(result.hits.map(keyOf).sort()).toEqual(keysOf(spans));
      expect(result.text).toBe(mask(text, spans));
    }
  });
  fc.assert(property, runs(300));
});

// One disguised term can be read in several ways that differ at the ends, and the filter reports the most literal.
test('with evasions, every hit is a spelling, and every spelling meets a hit', () => {
  let disguises = 0;
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: terms }]);
    for (const text of texts) {
      const spans = terms.flatMap((term) => spansOf(term, text, { evasions: true }));
      const plain = terms.flatMap((term) => spansOf(term, text, { evasions: false }));
      const { hits, text: masked } = filter.check(text);
      const isMet = (span) =>
        hits.some((hit) => hit.term === span.term && hit.start < span.end && span.start < hit.end);
      const isCovered = (span) => hits.some((hit) => hit.start <= span.start && span.end <= hit.end);
      expect(keysOf(spans)).toEqual(expect.arrayContaining(keysOf(hits)));
      expect(spans.filter((span) => !isMet(span))).toEqual([]);
      expect(plain.filter((span) => !isCovered(span))).toEqual([]);
      expect(masked).toBe(mask(text, hits));
      if (spans.length > 0 && plain.length === 0) disguises++;
    }
  });
  fc.assert(property, runs(600));
  expect(disguises).toBeGreaterThan(200);
});

const stringOf = (characters, minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...characters), minLength, maxLength, size: 'max' });

test('a gap hits exactly the texts that hold the term with few enough strays', () => {
  const holds = (text, term, gap) =>
    [...text].some((_, start) => RegExp(`^${[...term].join('.*')}`).test(text.slice(start, start + term.length + gap)));
  const rules = fc.uniqueArray(fc.record({ term: stringOf('大傻子', 2, 4), gap: fc.nat(3) }), {
    selector: ({ term }) => term,
    minLength: 1,
  });
  const property = fc.property(rules, stringOf('大傻子的', 0, 12), (list, text) => {
    const { hits } = createFilter([{ name: 'd', rules: list }]).check(text);
    const expected = list.filter(({ term, gap }) => holds(text, term, gap));
    expect(new Set(hits.map(({ term }) => term))).toEqual(new Set(expected.map(({ term }) => term)));
  });
  fc.assert(property, runs(150));
});

test('a pair hits exactly the words that have a partner near enough', () => {
  const property = fc.property(stringOf('买金的的', 0, 16), fc.nat(3), fc.boolean(), (text, within, ordered) => {
    const isPair = (first, second) =>
      text[first] === '买' &&
      text[second] === '金' &&
      Math.abs(second - first) <= within + 1 &&
      (first < second || !ordered);
    const places = [...text].map((_, at) => at);
    const { hits } = createFilter([{ name: 'd', rules: [{ pair: [['买'], ['金']], within, ordered }] }]).check(text);
    const expected = places.filter((at) => places.some((other) => isPair(at, other) || isPair(other, at)));
    expect(hits.map(({ start }) => start)).toEqual(expected);
  });
  fc.assert(property, runs(100));
});
