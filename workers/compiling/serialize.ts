import { crc32 } from 'node:zlib';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import type { Automaton } from '../../shared/filter/automaton/layout.ts';
import { type Amended, type Compiled, withAmendments } from '../../shared/filter/compile.ts';
import { modelNameOfKey, parseDictionary, patternOfKey } from '../../shared/filter/schema.ts';
import { textOf } from '../../shared/filter/tables/entries.ts';
import { arraysOf, type Tables } from '../../shared/filter/tables/tables.ts';
import { faultOfTables } from './validate-tables.ts';

/**
 * | "HGFT" | version | CRC-32 of all that follows | manifest's length | manifest (JSON) | the base's arrays |
 *
 * Numbers are 32-bit and little-endian, and each array starts at a multiple of 16 bytes. The overlay is small, so it is
 * not stored but compiled again from the manifest. A change to the layout, or to how terms fold, needs a new version.
 */
const MAGIC = 'HGFT';
const VERSION = 2;
const HEADER_BYTES = 16;
const CHECKED_FROM = 12;

interface Manifest {
  dictionaries: readonly Amended[];
  lengths: number[];
}

const aligned = (offset: number) => Math.ceil(offset / 16) * 16;

function unusable(cause: string): HushgateError {
  return new HushgateError('bad_request', `the compiled tables cannot be loaded: ${cause}`);
}

export function serialize({ dictionaries, base }: Compiled): Uint8Array {
  const arrays = arraysOf(base);
  const manifest: Manifest = { dictionaries, lengths: arrays.map(({ length }) => length) };
  const json = Buffer.from(JSON.stringify(manifest));
  const size = arrays.reduce((offset, array) => aligned(offset) + array.byteLength, HEADER_BYTES + json.length);
  const bytes = Buffer.from(new SharedArrayBuffer(size));
  bytes.write(MAGIC);
  bytes.writeUInt32LE(VERSION, 4);
  bytes.writeUInt32LE(json.length, 12);
  bytes.set(json, HEADER_BYTES);
  let offset = HEADER_BYTES + json.length;
  for (const array of arrays) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), aligned(offset));
    offset = aligned(offset) + array.byteLength;
  }
  bytes.writeUInt32LE(crc32(bytes.subarray(CHECKED_FROM)), 8);
  return bytes;
}

function share(bytes: Uint8Array): Buffer {
  if (bytes.buffer instanceof SharedArrayBuffer && bytes.byteOffset % 4 === 0) {
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
  const copy = Buffer.from(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

function viewTables(bytes: Buffer, from: number, lengths: number[]): Tables {
  let offset = from;
  let index = 0;
  function next<T>(kind: {
    new (buffer: ArrayBufferLike, at: number, length: number): T;
    BYTES_PER_ELEMENT: number;
  }): T {
    const start = aligned(offset);
    const length = lengths[index++];
    offset = start + length * kind.BYTES_PER_ELEMENT;
    if (!(Number.isInteger(length) && length >= 0 && offset <= bytes.length)) throw new Error('an array is cut short');
    return new kind(bytes.buffer, bytes.byteOffset + start, length);
  }
  const ints = () => next<Int32Array>(Int32Array);
  const automaton = (): Automaton => ({
    alphabet: ints(),
    cells: ints(),
    buckets: ints(),
    outputs: ints(),
    depths: next<Uint8Array>(Uint8Array),
  });
  const texts = next<Uint8Array>(Uint8Array);
  return {
    texts,
    entries: ints(),
    patterns: ints(),
    widestGap: ints(),
    hostTerms: ints(),
    skeleton: automaton(),
    literal: automaton(),
    gapHomophone: automaton(),
    allow: automaton(),
  };
}

function open(bytes: Buffer): Compiled {
  const manifestEnd = HEADER_BYTES + bytes.readUInt32LE(12);
  const { dictionaries, lengths } = JSON.parse(bytes.toString('utf8', HEADER_BYTES, manifestEnd)) as Manifest;
  for (const { removed, disallowed, ...dictionary } of dictionaries) {
    parseDictionary(dictionary);
    if (![removed, disallowed, dictionary.allow].every(Array.isArray)) throw new Error('a list of edits is missing');
  }
  const base = viewTables(bytes, manifestEnd, lengths);
  const fault = faultOfTables(base, dictionaries.length);
  if (fault) throw new Error(fault);
  const keys = Array.from(base.patterns, (entry) => textOf(base, entry));
  parseDictionary({ name: 'patterns', rules: keys.filter((key) => !modelNameOfKey(key)).map(patternOfKey) });
  return withAmendments(base, dictionaries);
}

/**
 * Loads stored tables. Throws a HushgateError if the bytes are damaged or of another version. Bytes that start at a
 * multiple of four in a SharedArrayBuffer are used in place, and must not change afterwards. Other bytes are copied.
 */
export function deserialize(stored: Uint8Array): Compiled {
  const bytes = share(stored);
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, 4) !== MAGIC) throw unusable('the header is missing');
  const version = bytes.readUInt32LE(4);
  if (version !== VERSION) throw unusable(`they are of version ${version}, and this release reads version ${VERSION}`);
  if (crc32(bytes.subarray(CHECKED_FROM)) !== bytes.readUInt32LE(8)) throw unusable('the checksum does not match');
  try {
    return open(bytes);
  } catch (error) {
    throw unusable(messageOf(error));
  }
}
