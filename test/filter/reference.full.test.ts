import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createFilter } from '../../shared/index.ts';
import { MARKUP, mask, runTogether, spansInReadings, spansOf } from './reference.ts';
import { piecesNear, runs, scenes } from './texts.ts';

// Guards are judgements about language, which rows in cases/ test. Without them the reference can be exact.
vi.mock('../../shared/filter/guards/innocent.ts', () => ({ isInnocent: () => false, isPartOfMore: () => false }));
vi.mock('../../shared/filter/guards/ordinary-words.ts', () => ({ isKnown: () => false, isOrdinary: () => false }));
vi.mock('../../shared/filter/guards/accents.ts', () => ({
  AccentGuard: class {
    isAnotherWord = () => false;
  },
}));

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
      const joined = runTogether(terms, text, plain);
      expect(keysOf([...spans, ...runTogether(terms, text, spans)])).toEqual(expect.arrayContaining(keysOf(hits)));
      expect([...spans, ...joined].filter((span) => !isMet(span))).toEqual([]);
      expect(plain.filter((span) => !isCovered(span))).toEqual([]);
      expect(masked).toBe(mask(text, hits));
      if (spans.length > 0 && plain.length === 0) disguises++;
    }
  });
  fc.assert(property, runs(600));
  expect(disguises).toBeGreaterThan(200);
});

test('with markup, the hits are those of either reading, and a mask leaves tags whole', () => {
  let acrossMarkup = 0;
  const property = fc.property(
    scenes((terms) => piecesNear(terms, Object.keys(MARKUP))),
    ([terms, texts]) => {
      const filter = createFilter([{ name: 'd', defaults: { evasions: false }, rules: terms }]);
      for (const pieces of texts) {
        const text = pieces.join('');
        const spans = terms.flatMap((term) => spansInReadings(term, pieces));
        const { hits, text: masked } = filter.check(text);
        expect(keysOf(spans)).toEqual(expect.arrayContaining(keysOf(hits)));
        // If one reading takes the letter of a colour code, the other one's hit with the same end is reported alone.
        const isMet = (span) => hits.some(({ term, end }) => term === span.term && end === span.end);
        expect(spans.filter((span) => !isMet(span))).toEqual([]);
        expect(masked.match(/<.*?>|\[.*?\]/g)).toEqual(text.match(/<.*?>|\[.*?\]/g));
        if (hits.some(({ start, end }) => /[<[§&]/.test(text.slice(start, end)))) acrossMarkup++;
      }
    },
  );
  fc.assert(property, runs(200));
  expect(acrossMarkup).toBeGreaterThan(50);
});

test('a right-to-left override hits what the reversed text does', () => {
  const property = fc.property(
    scenes((terms) => piecesNear(terms, ['.'])),
    ([terms, texts]) => {
      const filter = createFilter([{ name: 'd', rules: terms }]);
      for (const pieces of texts) {
        const mirror = ({ term, start, end }) => ({
          term,
          start: pieces.length + 1 - end,
          end: pieces.length + 1 - start,
        });
        const { hits } = filter.check(`\u202e${pieces.toReversed().join('')}`);
        expect(keysOf(hits)).toEqual(expect.arrayContaining(keysOf(filter.check(pieces.join('')).hits.map(mirror))));
      }
    },
  );
  fc.assert(property, runs(100));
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
