import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { formatNumber, formatSpread, interleave, percentile, printTable, ratioOf, spreadOf } from '../measure.ts';
import { generateTerms } from '../workload.ts';
import { Load } from './load.ts';
import { COMMAND, type Server, type Setup, startHushgate, startPlain, tokenFor } from './servers.ts';

const OPEN_LOOP_RATE = 20_000;

export async function latency(setup: Setup): Promise<void> {
  const servers = [await startHushgate(setup), await startPlain('echo', setup)];
  await idle(servers, setup);
  await underLoad(servers, setup);
  await Promise.all(servers.map((server) => server.stop()));
}

async function idle(servers: Server[], { messages, quick }: Setup): Promise<void> {
  const loads = await Promise.all(servers.map((server) => Load.open(server, messages, 1)));
  const medianMicros = (load: Load) => async () => 1000 * percentile(await load.roundTrips(quick ? 50 : 1000), 0.5);
  for (const load of loads) await load.saturate(1, quick ? 100 : 1000);
  const { hushgate, echo } = await interleave(
    { hushgate: medianMicros(loads[0]), echo: medianMicros(loads[1]) },
    { rounds: quick ? 1 : 7 },
  );
  for (const load of loads) load.close();
  printTable('One idle connection, median round trip', [
    ['hushgate (µs)', 'ws echo (µs)', 'Ratio'],
    [formatSpread(spreadOf(hushgate)), formatSpread(spreadOf(echo)), formatSpread(ratioOf(hushgate, echo), 'x')],
  ]);
}

async function underLoad(servers: Server[], setup: Setup): Promise<void> {
  const { messages, quick } = setup;
  const ms = quick ? 200 : 3000;
  const termCount = quick ? 20_000 : 2_000_000;
  const push = await prepareBigPush(servers[0], termCount, setup);
  const [hushgate, echo] = await Promise.all(servers.map((server) => Load.open(server, messages, 16)));
  await echo.saturate(32, ms);
  await hushgate.saturate(32, ms);

  const medians = { hushgate: [] as number[], echo: [] as number[] };
  const p99Of = (name: keyof typeof medians, load: Load) => async () => {
    const latencies = await load.offer(OPEN_LOOP_RATE, sleep(ms));
    medians[name].push(percentile(latencies, 0.5));
    return percentile(latencies, 0.99);
  };
  const tails = await interleave(
    { hushgate: p99Of('hushgate', hushgate), echo: p99Of('echo', echo) },
    { rounds: quick ? 1 : 9, warmUps: quick ? 0 : 1 },
  );
  const duringPush = await hushgate.offer(OPEN_LOOP_RATE, push());
  const cells = (...columns: number[][]) => columns.map((values) => formatSpread(spreadOf(values)));
  printTable(`Open loop at ${formatNumber(OPEN_LOOP_RATE)} messages a second`, [
    ['Server', 'p50 (ms)', 'p99 (ms)'],
    ['ws echo', ...cells(medians.echo, tails.echo)],
    ['hushgate', ...cells(medians.hushgate, tails.hushgate)],
    [
      `hushgate, while ${formatNumber(termCount)} terms are pushed and compiled`,
      ...cells([percentile(duringPush, 0.5)], [percentile(duringPush, 0.99)]),
    ],
  ]);
  console.log(`\nhushgate's p99 is ${formatSpread(ratioOf(tails.hushgate, tails.echo), 'x')} the echo's.`);
  for (const load of [hushgate, echo]) load.close();
}

/** The dictionary is for another room, so the right answers stay the same once it is live. */
async function prepareBigPush({ url }: Server, termCount: number, { folder }: Setup): Promise<() => Promise<unknown>> {
  const file = join(folder, 'big.json');
  writeFileSync(file, JSON.stringify({ name: 'big', rules: generateTerms(termCount), rooms: ['elsewhere'] }));
  globalThis.gc?.();
  const env = { ...process.env, HUSHGATE_URL: url, HUSHGATE_TOKEN: await tokenFor('ops') };
  return () => promisify(execFile)(process.execPath, [COMMAND, 'dict', 'push', 'big', file], { env });
}
