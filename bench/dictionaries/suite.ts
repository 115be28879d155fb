// A usual list and a huge one, end to end: pushed to a gateway, edited, and loaded again after a restart.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../gateway/connect.ts';
import {
  type BenchOptions,
  formatNumber,
  formatSpread,
  interleave,
  percentile,
  printTable,
  ratioOf,
  spreadOf,
} from '../measure.ts';
import { generateTerms, USUAL_TERMS } from '../workload.ts';
import { type Fleet, type Member, startFleet } from './fleet.ts';

type Column = Record<string, string>;

const ms = (value: number) => `${formatNumber(value)} ms`;
const megabytes = (bytes: number) => `${formatNumber(bytes / 1e6)} MB`;

async function expectHit(members: Member[], term: string, expected = true): Promise<void> {
  for (const member of members) {
    if ((await member.hits(term)) !== expected) throw new Error(`${member.url} is wrong about ${term}`);
  }
}

/** The round trips of a message every few milliseconds, for as long as the work takes. */
async function roundTripsDuring(work: Promise<unknown>, { url, token }: Member): Promise<number[]> {
  const socket = await connect(url, token);
  const trips: number[] = [];
  let done = false;
  work.catch(() => {}).finally(() => (done = true));
  do {
    const start = performance.now();
    socket.send('{"type":"moderate","id":1,"text":"good game"}');
    const [reply] = await once(socket, 'message');
    if (JSON.parse(reply).type !== 'verdict') throw new Error(`a message was refused: ${reply}`);
    trips.push(performance.now() - start);
    await sleep(2);
  } while (!done);
  socket.terminate();
  return trips;
}

async function push(fleet: Fleet, count: number): Promise<Column> {
  const terms = generateTerms(count);
  const [file, last] = [Buffer.from(terms.join('\n')), terms[count - 1]];
  terms.length = 0;
  globalThis.gc?.();
  const pushing = fleet.push(file);
  const trips = await roundTripsDuring(pushing, fleet.members[0]);
  const elapsedMs = await pushing;
  await expectHit(fleet.members, last);
  return {
    'Push, until live on both gateways': ms(elapsedMs),
    'A message meanwhile: median, p99, slowest': [0.5, 0.99, 1].map((share) => ms(percentile(trips, share))).join(', '),
    'Slowest Redis command': ms(await fleet.slowestCommandMs()),
    'Compiled tables': megabytes((await fleet.members[0].status()).tableBytes),
  };
}

/** Each call adds three terms, and removes the three before them. */
function editorOf(fleet: Fleet): () => Promise<number> {
  const termsOf = (round: number) =>
    ['甲', '乙', '丙'].map((mark) => `${mark}测${String.fromCharCode(0xa000 + round)}`);
  let round = 0;
  return async () => {
    const [remove, add] = [termsOf(round), termsOf(++round)];
    const elapsedMs = await fleet.edit({ add, remove });
    await expectHit(fleet.members, add[0]);
    await expectHit(fleet.members, remove[0], false);
    return elapsedMs;
  };
}

/** Each call replaces a second dictionary of 1,000 terms. */
function pusherOf(fleet: Fleet): () => Promise<number> {
  const termsOf = (round: number) =>
    Array.from({ length: 1000 }, (_, at) => `丁测${String.fromCharCode(0xa000 + round, 0xa000 + at)}`);
  let round = 0;
  return async () => {
    const [gone, terms] = [termsOf(round), termsOf(++round)];
    const elapsedMs = await fleet.push(Buffer.from(terms.join('\n')), 'another');
    await expectHit(fleet.members, terms[0]);
    await expectHit(fleet.members, gone[0], false);
    return elapsedMs;
  };
}

async function restart(fleet: Fleet, rounds: number): Promise<Column> {
  const { dataDir } = fleet.members[0];
  for (const member of fleet.members.splice(0)) await member.stop();
  const whole = { cached: [] as number[], compiled: [] as number[] };
  const startUp = async (kind: keyof typeof whole) => {
    if (kind === 'compiled') rmSync(join(dataDir, 'dictionaries', 'tables'));
    const start = performance.now();
    const member = await fleet.startMember(dataDir);
    whole[kind].push(performance.now() - start);
    const { readyMs } = await member.status();
    await member.stop();
    return readyMs;
  };
  const tables = await interleave(
    { compiled: () => startUp('compiled'), cached: () => startUp('cached') },
    { rounds, warmUps: 0 },
  );

  const resident = [];
  for (const threads of [1, 4]) {
    const member = await fleet.startMember(dataDir, threads);
    resident.push(megabytes((await member.usage(true)).residentBytes));
    await member.stop();
  }
  const spread = (values: number[]) => formatSpread(spreadOf(values), ' ms');
  return {
    'Tables at a restart: compiled': spread(tables.compiled),
    'Tables at a restart: from the cache': spread(tables.cached),
    'The cache is faster by': formatSpread(ratioOf(tables.compiled, tables.cached), 'x'),
    'Whole restart, with the cache': spread(whole.cached),
    'Resident memory then: 1 thread, 4 threads': resident.join(', '),
  };
}

export async function run({ quick }: BenchOptions): Promise<void> {
  const sizes = quick ? [2000, 10_000] : [USUAL_TERMS, 2_000_000];
  const folder = mkdtempSync(join(tmpdir(), 'hushgate-bench-'));
  const fleets: Fleet[] = [];
  try {
    const columns: Column[] = [];
    for (const size of sizes) {
      fleets.push(await startFleet(folder));
      columns.push(await push(fleets[fleets.length - 1], size));
    }

    const [usual, huge] = fleets.map(editorOf);
    const edits = await interleave({ usual, huge }, { rounds: quick ? 3 : 40 });
    const EDIT = 'Add 3 terms and remove 3, until live on both';
    columns[0][EDIT] = formatSpread(spreadOf(edits.usual), ' ms');
    columns[1][EDIT] = formatSpread(spreadOf(edits.huge), ' ms');

    const empty = await startFleet(folder);
    fleets.push(empty);
    const pushes = await interleave({ alone: pusherOf(empty), huge: pusherOf(fleets[1]) }, { rounds: quick ? 2 : 15 });

    for (const index of [0, 1]) Object.assign(columns[index], await restart(fleets[index], quick ? 1 : 7));
    printTable('Dictionaries through two gateways', [
      ['', ...sizes.map((size) => `${formatNumber(size)} terms`)],
      ...Object.keys(columns[0]).map((row) => [row, ...columns.map((column) => column[row])]),
    ]);
    console.log(`\nAn edit of the larger takes ${formatSpread(ratioOf(edits.huge, edits.usual), 'x')} as long.`);
    const slower = formatSpread(ratioOf(pushes.huge, pushes.alone), 'x');
    console.log(
      `A push of 1,000 terms beside it takes ${formatSpread(spreadOf(pushes.huge), ' ms')}, ${slower} its time alone.`,
    );
  } finally {
    for (const fleet of fleets) await fleet.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
