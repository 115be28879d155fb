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
