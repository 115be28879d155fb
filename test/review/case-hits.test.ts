import { expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';
import { caseHitsOf, masksOfOldCase } from '../../shared/queue/case-hits.ts';
import { DICTIONARY } from './fleet.ts';

const rules = [
  ...DICTIONARY.rules,
  { term: 'lure', action: 'hold', review: false },
  { term: 'a quiet scam', action: 'hold' },
  { term: 'heck', replacement: 'hello' },
];
const filter = createFilter([{ name: 'chat', rules }]);
const hitsOf = (text) => caseHitsOf(text, filter.check(text));

test.each([
  ['darn it', undefined],
  ['quiet, darn', { restoredText: '*****, darn' }],
  ['vile scam', { timeoutText: '**** scam' }],
  ['meh scam', { timeoutText: 'meh scam' }],
  ['vile quiet, scam', { restoredText: 'vile *****, scam', timeoutText: '**** *****, scam' }],
  ['a quiet scam', { restoredText: 'a ***** scam', timeoutText: 'a ***** scam' }],
  ['lure', { timeoutText: 'lure' }],
])('the masks that stay in %j', (text, details) => {
  expect(hitsOf(text).details).toEqual(details);
});

test('a hit that holds its message is reviewed, whatever its rule says', () => {
  expect(hitsOf('quiet lure').kept).toMatchObject([{ term: 'lure' }]);
});

test('a case keeps the total, the worst hit and each term, in the order of the text', () => {
  const { kept, details } = hitsOf(`meh ${'darn '.repeat(1000)}vile`);
  expect(kept.map(({ term }) => term)).toEqual(['meh', ...Array(48).fill('darn'), 'vile']);
  expect(details).toEqual({ totalHits: 1002 });
});

test.each([
  ['darn it', {}],
  ['oh heck, darn', {}],
  ['quiet, darn', { restoredText: '*****, ****' }],
  ['darn, quiet', { restoredText: '****, *****' }],
  ['vile scam', { timeoutText: '**** scam' }],
  ['scam, quiet', { restoredText: '****, *****' }],
])('the masks that stay in %j, as version 0.1 stored it', (text, details) => {
  const { action, text: masked, hits } = filter.check(text);
  expect(masksOfOldCase({ text, masked, action, hits: hits.filter((hit) => hit.review !== false) })).toEqual(details);
});
