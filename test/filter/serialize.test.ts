import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HushgateError } from '../../shared/errors.ts';
import { amend, compile } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { deserialize, serialize } from '../../workers/compiling/serialize.ts';
import { runs } from './texts.ts';

const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const { dictionaries, edits, text, masked } = JSON.parse(fixture('v1/filter/source.json').toString());
const build = () => Buffer.from(serialize(amend(compile(dictionaries), edits)));
const image = build();

const changes = fc.array(fc.tuple(fc.nat(image.length - 1), fc.integer({ min: 1, max: 255 })), { minLength: 1 });

function changed(flips) {
  const bytes = Buffer.from(image);
  for (const [at, bits] of flips) bytes[at] ^= bits;
  return bytes;
}

test('an image gives the verdicts of its dictionaries, wherever its bytes lie', () => {
  const offset = Buffer.concat([Buffer.alloc(3), image]).subarray(3);
  for (const bytes of [image, offset]) expect(openFilter(deserialize(bytes)).check(text).text).toBe(masked);
});

test('an image of the current version opens', () => {
  expect(openFilter(deserialize(fixture('v2/filter/tables.bin'))).check(text).text).toBe(masked);
});

test('the same dictionaries give the same bytes', () => {
  expect(build().equals(image)).toBe(true);
});

test('an image that is changed or cut short anywhere is refused', () => {
  const damaged = fc.oneof(
    changes.map(changed),
    fc.nat(image.length - 1).map((length) => image.subarray(0, length)),
  );
  const property = fc.property(damaged, (bytes) => {
    fc.pre(!bytes.equals(image));
    expect(() => deserialize(bytes)).toThrow('the compiled tables cannot be loaded');
  });
  fc.assert(property, runs(300));
});

test('an image of the first release, whose terms were folded otherwise, is refused so that it is compiled again', () => {
  expect(() => deserialize(fixture('v1/filter/tables.bin'))).toThrow(
    'they are of version 1, and this release reads version 2',
  );
});

test('damage behind a right checksum is refused, or at least cannot hang or crash a check', () => {
  let refused = 0;
  const property = fc.property(changes, ([flip]) => {
    const bytes = changed([flip]);
    bytes.writeUInt32LE(crc32(bytes.subarray(12)), 8);
    try {
      expect(openFilter(deserialize(bytes)).check(text).text).toBeTypeOf('string');
    } catch (error) {
      if (!(error instanceof HushgateError)) throw error;
      refused++;
    }
  });
  fc.assert(property, runs(500));
  expect(refused).toBeGreaterThan(100);
});
