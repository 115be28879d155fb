import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';

// A new matching case is one row in cases/: `rules`, `allow`, `options`, `text` and `context` in; any of `expect` (the masked
// text), `action`, `hit`, `terms` and `spans` out. The expected values are model-labelled.
const folder = new URL('./cases/', import.meta.url);
const asSet = (values) => new Set(values.map((value) => JSON.stringify(value)));

describe.each(readdirSync(folder))('%s', (file) => {
  const lines = readFileSync(new URL(file, folder), 'utf8').trim().split('\n');
  test.each(lines.map((line) => JSON.parse(line)))('$name', (row) => {
    const filter = createFilter([{ name: 'cases', rules: row.rules, allow: row.allow ?? [] }], row.options);
    const { text, action, hits } = filter.check(row.text, row.context);
    expect.hasAssertions();
    if ('expect' in row) expect(text).toBe(row.expect);
    if ('action' in row) expect(action).toBe(row.action);
    if ('hit' in row) expect(hits.length > 0).toBe(row.hit);
    if ('terms' in row) expect(asSet(hits.map(({ term }) => term))).toEqual(asSet(row.terms));
    if ('spans' in row) expect(asSet(hits.map(({ start, end }) => [start, end]))).toEqual(asSet(row.spans));
  });
});
