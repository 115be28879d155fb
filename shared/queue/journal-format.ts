/**
 * The journal's format, version 1. A record is a line of UTF-8:
 *
 *     CHECKSUM <tab> DATA <tab> EXTRA <newline>
 *
 * DATA is the job's data and EXTRA a `CaseExtra`, both JSON, which holds no raw tab or newline. CHECKSUM is the CRC-32
 * of `DATA <tab> EXTRA` in eight hexadecimal digits. Damage to a file loses only the lines that it touches.
 */
import { readSync } from 'node:fs';
import { crc32 } from 'node:zlib';

export interface JournalRecord {
  dataJson: string;
  extraJson: string;
}

/** Where a record is in the bytes of a batch. Its data runs from `start` to `tab`, and its extra from there to `end`. */
export interface RecordOffsets {
  start: number;
  tab: number;
  end: number;
}

export interface RecordBatch {
  /** The bytes are not decoded, since most go to Redis unchanged. The next call into this module overwrites them. */
  bytes: Buffer;
  lines: RecordOffsets[];
  /** The position in the file at which the next batch starts. */
  end: number;
  /** The number of lines that were incomplete or failed their checksum. */
  damaged: number;
}

const TAB = 9;
const NEWLINE = 10;
const DIGITS = 8;
const HEX = Buffer.from('0123456789abcdef');
const READ_BYTES = 512 * 1024;

/** Every call that fits in this buffer reuses it. Each thread has its own. */
const scratch = Buffer.allocUnsafeSlow(READ_BYTES);
const bufferOf = (bytes: number): Buffer => (bytes <= scratch.length ? scratch : Buffer.allocUnsafeSlow(bytes));

const digitOf = (checksum: number, place: number): number => HEX[(checksum >>> (28 - 4 * place)) & 15];

/** The next call into this module overwrites the bytes that this returns. */
export function encodeRecords(records: readonly JournalRecord[]): Buffer {
  let units = 0;
  for (const { dataJson, extraJson } of records) units += DIGITS + dataJson.length + extraJson.length;
  const bytes = bufferOf(3 * units);
  let end = 0;
  for (const { dataJson, extraJson } of records) {
    const line = end;
    const body = line + DIGITS + 1;
    end = body + bytes.write(`${dataJson}\t${extraJson}\n`, body);
    const checksum = crc32(bytes.subarray(body, end - 1));
    for (let place = 0; place < DIGITS; place++) bytes[line + place] = digitOf(checksum, place);
    bytes[line + DIGITS] = TAB;
  }
  return bytes.subarray(0, end);
}

/** Reads up to `maxRecords` from a segment of `size` bytes, starting at the line at `from`. It always moves forward. */
export function readRecords(fd: number, from: number, size: number, maxRecords: number): RecordBatch {
  for (let wanted = READ_BYTES; ; wanted *= 4) {
    const length = Math.min(wanted, size - from);
    const buffer = bufferOf(length);
    const bytes = buffer.subarray(0, readSync(fd, buffer, 0, length, from));
    if (bytes.includes(NEWLINE)) return findLines(bytes, from, maxRecords);
    if (bytes.length < wanted) return { bytes: Buffer.alloc(0), lines: [], end: size, damaged: 1 };
  }
}

export function findLines(bytes: Buffer, from: number, maxRecords: number): RecordBatch {
  const lines: RecordOffsets[] = [];
  let damaged = 0;
  let next = 0;
  while (lines.length < maxRecords) {
    const end = bytes.indexOf(NEWLINE, next);
    if (end < 0) break;
    const line = checkLine(bytes, next, end);
    if (line) lines.push(line);
    else damaged++;
    next = end + 1;
  }
  return { bytes: bytes.subarray(0, next), lines, end: from + next, damaged };
}

function checkLine(bytes: Buffer, line: number, end: number): RecordOffsets | undefined {
  const start = line + DIGITS + 1;
  if (start >= end) return undefined;
  const body = bytes.subarray(start, end);
  const checksum = crc32(body);
  for (let place = 0; place < DIGITS; place++) if (bytes[line + place] !== digitOf(checksum, place)) return undefined;
  const tab = body.indexOf(TAB);
  return tab < 0 ? undefined : { start, tab: start + tab, end };
}
