import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amend, compile } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { createFilter } from '../../shared/index.ts';
import { openCleanTest } from '../../workers/matching/clearly-clean.ts';
import { spansOf } from './reference.ts';
import { awkwardTextNear, runs, scenes } from './texts.ts';

const segmenter = new Intl.Segmenter();

/** The terms as rules of every kind. */
function rulesFrom(terms) {
  const [first, second = 'k', ...rest] = terms;
  return [first, { term: second, gap: 2 }, { pair: [terms, ['k']], within: 3 }, { regex: 'k.' }, ...rest];
}

test('offsets never split a character, and hits come in order', () => {
  const property = fc.property(scenes(awkwardTextNear), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: rulesFrom(terms) }]);
    for (const text of texts) {
      const boundaries = [...segmenter.segment(text)].map(({ index }) => index).concat(text.length);
      const { hits } = filter.check(text);
      expect(boundaries).toEqual(expect.arrayContaining(hits.flatMap(({ start, end }) => [start, end])));
      expect(hits.filter(({ start, end }) => start >= end)).toEqual([]);
      expect(hits).toEqual(hits.toSorted((a, b) => a.start - b.start));
    }
  });
  fc.assert(property, runs(300));
});

test('text outside hits never changes', () => {
  const property = fc.property(scenes(awkwardTextNear), ([terms, texts]) => {
    const rules = [...terms, { regex: 'k.' }];
    const filter = createFilter([{ name: 'd', rules }], { mask: { style: 'fixed', text: '' } });
    for (const text of texts) {
      const { hits, text: masked } = filter.check(text);
      const outside = text.split('').filter((_, at) => !hits.some(({ start, end }) => start <= at && at < end));
      expect(masked).toBe(outside.join(''));
    }
  });
  fc.assert(property, runs(300));
});

test('guards never excuse a term that is typed as written', () => {
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: terms }]);
    for (const text of texts) {
      const { hits } = filter.check(text);
      const isCovered = (span) => hits.some((hit) => hit.start <= span.start && span.end <= hit.end);
      const plain = terms.flatMap((term) => spansOf(term, text, { evasions: false }));
      expect(plain.filter((span) => !isCovered(span))).toEqual([]);
    }
  });
  fc.assert(property, runs(300));
});

test('a verdict does not depend on the messages before it', () => {
  const property = fc.property(scenes(awkwardTextNear), ([terms, texts]) => {
    const open = () => createFilter([{ name: 'd', rules: rulesFrom(terms), allow: ['ask'] }]);
    const used = open();
    expect(texts.map((text) => used.check(text))).toEqual(texts.map((text) => open().check(text)));
  });
  fc.assert(property, runs(100));
});

test('the first pass finds what the pass over folded text does', () => {
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: terms }]);
    // An invisible character at the end changes no hit, but sends the text round by the slow way.
    for (const text of texts) expect(filter.check(text).hits).toEqual(filter.check(`${text}\u200b`).hits);
  });
  fc.assert(property, runs(300));
});

test('the sieve clears only text in which the filter finds nothing', () => {
  let cleared = 0;
  const property = fc.property(fc.oneof(scenes(), scenes(awkwardTextNear)), ([[first, ...rest], texts]) => {
    const base = compile([{ name: 'd', rules: [first] }]);
    for (const add of [[], rest, [{ term: first, gap: 2 }], [{ term: first, homophones: true }], [{ regex: 'k.' }]]) {
      const compiled = amend(base, [{ dictionary: 'd', add }]);
      const filter = openFilter(compiled);
      const clean = texts.filter(openCleanTest(compiled));
      expect(clean.flatMap((text) => filter.check(text).hits)).toEqual([]);
      cleared += clean.length;
    }
  });
  fc.assert(property, runs(100));
  expect(cleared).toBeGreaterThan(50);
});
