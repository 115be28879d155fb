import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { quote } from '../../gateway/moderation/quote.ts';
import { Journal } from '../../gateway/review/journal/journal.ts';
import { RoomContext } from '../../gateway/review/journal/room-context.ts';
import { packageFile } from '../../shared/package-file.ts';
import { encodeRecords, readRecords } from '../../shared/queue/journal-format.ts';
import { rankOf, scoreOfRank, timeOfScore } from '../../shared/queue/rank.ts';
import { temporaryFolder } from '../harness/gateway.ts';

const SEED = 20_261_220;
const log = pino({ level: 'silent' });
const recordOf = (value: unknown) => ({ dataJson: JSON.stringify(value), extraJson: '{}' });
const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom('\n', '\t', '"', '\\', '\ud800', '\0'), fc.string({ unit: 'binary', maxLength: 1 })),
});

function open(folder: string, options = {}) {
  const journal = new Journal({ folder, maxBytes: 2 ** 30, replayMs: 60_000, log, ...options });
  onTestFinished(() => journal.close());
  return journal;
}

function readAll(journal: Journal, batch = 7) {
  const all = { records: [], damaged: 0 };
  for (const { fd, size } of journal.segments) {
    for (let from = 0; from < size; ) {
      const { bytes, lines, end, damaged } = readRecords(fd, from, size, batch);
      expect(end).toBeGreaterThan(from);
      for (const line of lines)
        all.records.push({
          dataJson: bytes.toString('utf8', line.start, line.tab),
          extraJson: bytes.toString('utf8', line.tab + 1, line.end),
        });
      all.damaged += damaged;
      from = end;
    }
  }
  return all;
}

const bytesIn = (folder: string) =>
  readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);

test('what one process appended, the next one reads, however large', () => {
  const folder = temporaryFolder();
  const records = ['a', '该死\n\t😀', 'x'.repeat(3_000_000), 'b'].map(recordOf);
  const journal = open(folder);
  journal.append(records.slice(0, 2));
  journal.append(records.slice(2));
  expect(readAll(open(folder))).toEqual({ records, damaged: 0 });
  expect(statSync(join(folder, journal.segments[0].name)).mode & 0o777).toBe(0o600);
});

test('damage costs the lines that it touches, and invents nothing', async () => {
  const folder = temporaryFolder();
  const file = join(folder, '1700000000000-0123456789abcdef.v1.log');
  const damage = fc.record({
    kind: fc.constantFrom('overwrite', 'insert', 'delete', 'cut'),
    where: fc.nat(),
    bytes: fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 40 }),
      fc.constant(new Uint8Array(600)),
      fc.constant(Buffer.from('\n\n\t')),
    ),
  });
  const property = fc.asyncProperty(
    fc.array(anyText, { minLength: 1, maxLength: 30 }),
    damage,
    async (texts, { kind, where, bytes }) => {
      const records = texts.map((text, n) => recordOf({ n, text }));
      const lines = records.map((record) => Buffer.from(encodeRecords([record])));
      const whole = Buffer.concat(lines);
      const start = where % whole.length;
      const end = { overwrite: start + bytes.length, insert: start, delete: start + bytes.length, cut: whole.length }[
        kind
      ];
      const added = kind === 'overwrite' || kind === 'insert' ? [bytes] : [];
      writeFileSync(file, Buffer.concat([whole.subarray(0, start), ...added, whole.subarray(end)]));

      const journal = new Journal({ folder, maxBytes: 2 ** 30, replayMs: 0, log });
      const read = readAll(journal).records;
      await journal.close();
      // A line needs the newline before it too.
      let offset = 0;
      const untouched = records.filter((_, n) => {
        offset += lines[n].length;
        return offset <= start || offset - lines[n].length > end;
      });
      expect(read).toEqual(expect.arrayContaining(untouched));
      expect(read).toEqual(records.filter(({ dataJson }) => read.some((each) => each.dataJson === dataJson)));
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 500 });
});

test('megabytes with no line in them are passed over', () => {
  const folder = temporaryFolder();
  const good = Buffer.from(encodeRecords([recordOf('good')]));
  const rubbish = Buffer.alloc(3_000_000);
  writeFileSync(
    join(folder, '1700000000000-0123456789abcdef.v1.log'),
    Buffer.concat([rubbish, Buffer.from('\n'), good, rubbish]),
  );
  expect(readAll(open(folder))).toEqual({ records: [recordOf('good')], damaged: 2 });
});

test('at its limit it refuses whole batches, and shipped segments make room', () => {
  const folder = temporaryFolder();
  const journal = open(folder, { maxBytes: 8000 });
  const batch = [recordOf('x'.repeat(485)), recordOf('y'.repeat(485))];
  for (let count = 0; count < 8; count++) journal.append(batch);
  expect(() => journal.append(batch)).toThrow(
    expect.objectContaining({ code: 'unavailable', message: expect.stringContaining('HUSHGATE_MAX_JOURNAL_BYTES') }),
  );
  expect([bytesIn(folder), journal.status().bytes]).toEqual([8000, 8000]);
  expect(() => open(folder, { maxBytes: 8000 }).append(batch)).toThrow(/limit/);

  for (const segment of journal.segments.slice(0, 3)) segment.shipped = segment.size;
  journal.append(batch);
  expect([bytesIn(folder), journal.status().bytes]).toEqual([8000, 6000]);
});

test('a folder that cannot be written refuses hits until it can', () => {
  const folder = join(temporaryFolder(), 'journal');
  const journal = open(folder);
  writeFileSync(folder, 'in the way');
  expect(() => journal.append([recordOf(1)])).toThrow(expect.objectContaining({ code: 'unavailable' }));
  rmSync(folder);
  journal.append([recordOf(2)]);
  expect(readAll(journal).records).toEqual([recordOf(2)]);
});

test('a write that the disk takes only half of leaves nothing behind', () => {
  const folder = temporaryFolder();
  const program = `
    import { Journal } from '${pathToFileURL(packageFile('dist/gateway/review/journal/journal.js'))}';
    const journal = new Journal({ folder: process.argv[1], maxBytes: 2 ** 30, replayMs: 0, log: { error() {}, info() {} } });
    for (const [n, count] of [2, 100, 1].entries()) {
      try { journal.append(Array(count).fill({ dataJson: String(n), extraJson: '"' + 'x'.repeat(100) + '"' })); }
      catch (error) { console.log(error.code, error.message); }
    }`;
  const limited = 'ulimit -f 4 && exec "$0" --input-type=module -e "$1" "$2"';
  const output = execFileSync('sh', ['-c', limited, process.execPath, program, folder], { encoding: 'utf8' });
  expect(output).toBe('unavailable the journal cannot be written (EFBIG); try again later\n');
  const { records, damaged } = readAll(open(folder));
  expect([records.map(({ dataJson }) => dataJson).sort(), damaged]).toEqual([['0', '0', '2'], 0]);
});

test("a later release's files are left as they are", () => {
  const folder = temporaryFolder();
  const file = join(folder, '1700000000000-0123456789abcdef.v2.log');
  writeFileSync(file, 'from the future');
  const journal = open(folder, { replayMs: -1 });
  expect([journal.segments, journal.trim(), readFileSync(file, 'utf8')]).toEqual([[], [], 'from the future']);
});

test('the JSON that is written by hand is JSON', () => {
  fc.assert(
    fc.property(anyText, (text) => quote(text) === JSON.stringify(text)),
    { seed: SEED, numRuns: 2000 },
  );
});

test('context is kept for the rooms that spoke last, and no more of them than the limit', () => {
  const context = new RoomContext(100);
  for (let n = 0; n < 1000; n++)
    for (const room of ['busy', `room ${n}`]) context.add({ messageId: `m${n}`, room, text: `${n}`, at: n });
  const kept = Array.from({ length: 1000 }, (_, n) => n).filter((n) => context.jsonOf(`room ${n}`) !== '[]');
  expect(kept.length).toBeLessThan(100);
  expect(kept.slice(-49)[0]).toBe(951);
  expect(JSON.parse(context.jsonOf('busy'))).toEqual([995, 996, 997, 998, 999].map((n) => [null, `${n}`, n, `m${n}`]));
});

test('scores keep the order of priority, time and turn exactly', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 1e12, max: 4e12 }),
    fc.nat(260),
    (priority, at, turn) => {
      const scores = [
        [at - 1, 9999],
        [at, turn],
        [at, turn + 1],
        [at + 1, 0],
      ].map((place) => scoreOfRank(rankOf(priority, ...place)));
      expect(new Set(scores).size).toBe(4);
      expect(scores.toSorted((a, b) => a - b)).toEqual(scores);
      expect([timeOfScore(scores[1]), Math.floor(scores[1] / 2 ** 32)]).toEqual([at, priority]);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 2000 });
});
