/**
 * The journal's format, version 1. A record is a line of UTF-8:
 *
 *     CHECKSUM <tab> DATA <tab> EXTRA <newline>
 *
 * DATA is the job's data and EXTRA a `CaseExtra`, both JSON, which holds no raw tab or newline. CHECKSUM is the CRC-32
 * of `DATA <tab> EXTRA` in eight hexadecimal digits. Damage costs the lines that it touches and no others.
 */
import { readSync } from 'node:fs';
import { crc32 } from 'node:zlib';

export interface JournalRecord {
  dataJson: string;
  extraJson: string;
}

/** Where a record lies in a reading's bytes: its data from `start` to `tab`, and its extra from behind that to `end`. */
export interface Line {
  start: number;
  tab: number;
  end: number;
}

export interface Reading {
  /** Not decoded, since most of them go to Redis as they are. Good until the next call into this module. */
  bytes: Buffer;
  lines: Line[];
  /** Where the next reading starts. */
  end: number;
  /** Lines that were torn or failed their checksum. */
  damaged: number;
}

const TAB = 9;
const NEWLINE = 10;
const DIGITS = 8;
const HEX = Buffer.from('0123456789abcdef');
const READ_BYTES = 512 * 1024;

/** Serves every call that it is large enough for. Each thread has its own. */
const scratch = Buffer.allocUnsafeSlow(READ_BYTES);
const bufferOf = (bytes: number): Buffer => (bytes <= scratch.length ? scratch : Buffer.allocUnsafeSlow(bytes));

const digitOf = (checksum: number, place: number): number => HEX[(checksum >>> (28 - 4 * place)) & 15];

/** The bytes are good until the next call into this module. */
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

/** Reads up to `maxRecords` from a segment of `size` bytes, starting at the line at `from`. Always moves forward. */
export function readRecords(fd: number, from: number, size: number, maxRecords: number): Reading {
  for (let wanted = READ_BYTES; ; wanted *= 4) {
    const length = Math.min(wanted, size - from);
    const buffer = bufferOf(length);
    const bytes = buffer.subarray(0, readSync(fd, buffer, 0, length, from));
    if (bytes.includes(NEWLINE)) return findLines(bytes, from, maxRecords);
    if (bytes.length < wanted) return { bytes: Buffer.alloc(0), lines: [], end: size, damaged: 1 };
  }
}

export function findLines(bytes: Buffer, from: number, maxRecords: number): Reading {
  const lines: Line[] = [];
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

function checkLine(bytes: Buffer, line: number, end: number): Line | undefined {
  const start = line + DIGITS + 1;
  if (start >= end) return undefined;
  const body = bytes.subarray(start, end);
  const checksum = crc32(body);
  for (let place = 0; place < DIGITS; place++) if (bytes[line + place] !== digitOf(checksum, place)) return undefined;
  const tab = body.indexOf(TAB);
  return tab < 0 ? undefined : { start, tab: start + tab, end };
}
