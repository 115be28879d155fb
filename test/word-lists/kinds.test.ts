// Each file is a small, made-up likeness of a kind of list that operators keep. `expected.json` is model-labelled.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';
import { read } from './reading.ts';

const fixture = (name: string) => readFileSync(new URL(`../fixtures/word-lists/kinds/${name}`, import.meta.url));

test.each(Object.entries(JSON.parse(fixture('expected.json').toString())))('%s', async (fileName, { hit, clean }) => {
  const filter = createFilter([(await read(fixture(fileName), { fileName })).dictionary]);
  expect([...hit, ...clean].filter((text) => filter.check(text).hits.length > 0)).toEqual(hit);
});
