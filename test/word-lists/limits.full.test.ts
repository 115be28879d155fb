import { execFile } from 'node:child_process';
import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { temporaryFolder } from '../harness/gateway.ts';
import { read, rowsXml, workbook, workbookFiles, zip } from './reading.ts';

// These bound processor time. The clock only has to outlast a busy machine.
vi.setConfig({ testTimeout: 240_000 });

const MIB = 1024 * 1024;
const READER = `
  const { readFileSource } = await import(${JSON.stringify(packageFile('dist/gateway/dictionaries/sources/file.js'))});
  const outcome = await readFileSource(process.argv[1], { name: 'chat' }).then(
    ({ dictionary }) => ({ rules: dictionary.rules.length }),
    ({ name, message }) => ({ name, message }),
  );
  console.log(JSON.stringify({ ...outcome, seconds: process.cpuUsage().user / 1e6 }));`;

/** Reads a file in a process of its own, which dies if its heap outgrows the cap. Time is processor time. */
async function readCapped(content: string | Buffer, { heapMiB = 256, size = 0 } = {}) {
  const file = join(temporaryFolder(), 'list');
  onTestFinished(() => rmSync(file));
  writeFileSync(file, content);
  if (size) truncateSync(file, size);
  const args = [`--max-old-space-size=${heapMiB}`, '--input-type=module', '--eval', READER, file];
  return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
}

const repeated = (unit: string, mib: number) => unit.repeat((mib * MIB) / unit.length);
const numbered = (count: number) => Array.from({ length: count }, (_, at) => `t${at.toString(36)}`);
const bomb = (options?) => zip(workbookFiles(repeated('<row/>', 100)), options);

describe('past a limit, a file is refused quickly in a small heap', () => {
  test.each([
    ['a small workbook that unpacks huge', bomb, /unpacks to over/],
    ['a workbook that lies about its size', () => bomb({ claimedSize: 1000 }), /damaged/],
    [
      'cells in the last column',
      () => zip(workbookFiles('<row><c r="XFD1"><v>1</v></c></row>'.repeat(5000))),
      /too many cells/,
    ],
    ['deep XML', () => zip(workbookFiles('<a>'.repeat(1000))), /nested too deeply/],
    ['one endless cell', () => workbook([[repeated('a', 10)]]), /a cell is too long/],
    ['one endless term', () => repeated('a', 60), /^line 1: .*runs on/],
    ['one endless quote', () => `"${repeated('""', 30)}"`, /^line 1: .*runs on/],
    ['one endless JSON string', () => `{"rules": ["${repeated('a', 60)}"]}`, /limit of 200 characters/],
    ['invisible characters', () => `a${repeated('\u200b', 1)}b`, /limit of 200 characters/],
    ['too many lines', () => repeated('\r', 60), /limit of 20000000 lines/],
    ['too many cells on a line', () => repeated('a,', 30), /over 5000000 cells/],
    ['too many JSON objects', () => `[${repeated('{},', 60)}{}]`, /more than 5000000 rules/],
    ['deep JSON', () => '['.repeat(1_000_000), /nested too deeply/],
  ])('%s', async (_, make, message) => {
    const outcome = await readCapped(make());
    expect(outcome).toMatchObject({ name: 'HushgateError', message: expect.stringMatching(message) });
    expect(outcome.seconds).toBeLessThan(5);
  });

  test('a file over 256 MiB', async () => {
    const { message } = await readCapped('darn\n', { size: 257 * MIB });
    expect(message).toMatch(/limit of 256 MiB/);
  });

  test('one rule too many', async () => {
    const { message } = await readCapped(numbered(5_000_001).join('\n'), { heapMiB: 512 });
    expect(message).toMatch(/limit of 5000000 rules/);
  });
});

test('two million terms are read in a heap of 256 MiB', async () => {
  const { rules, seconds } = await readCapped(numbered(2_000_000).join('\r\n'));
  expect(rules).toBe(2_000_000);
  expect(seconds).toBeLessThan(10);
});

test.each([
  ['a term a line', (terms) => terms.join('\n')],
  ['one line', (terms) => terms.map((term) => `"${term}"`).join(',')],
  ['duplicates', (terms) => terms.map(() => 'darn').join('\n')],
  ['GBK', (terms) => iconv.encode(terms.map((term) => `发票${term}`).join('\n'), 'gbk')],
  ['CSV', (terms) => `term,category\n${terms.map((term) => `${term},"${term}, too"`).join('\n')}`],
  ['JSON', (terms) => JSON.stringify(terms.map((term) => ({ term, severity: 1 })))],
  ['xlsx', (terms) => zip(workbookFiles(rowsXml(terms.map((term) => [term]))))],
])('ten times the size costs about ten times: %s', async (_, write) => {
  async function cost(count: number, rounds: number) {
    const file = Buffer.from(write(numbered(count)));
    const before = process.cpuUsage();
    for (let round = 0; round < rounds; round++) await read(file);
    return process.cpuUsage(before).user / rounds;
  }
  await cost(20_000, 1);
  expect((await cost(200_000, 1)) / (await cost(20_000, 5))).toBeLessThan(30);
});
