import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { formatNumber, formatSpread, interleave, percentile, printTable, ratioOf, spreadOf } from '../measure.ts';
import { generateTerms } from '../workload.ts';
import { Load } from './load.ts';
import { COMMAND, type Server, type Setup, startHushgate, startPlain, tokenFor } from './servers.ts';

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
  const rate = (1000 * (await hushgate.saturate(32, ms))) / ms / 2;

  const row = async (name: string, load: Load, end: Promise<unknown>) => {
    const latencies = await load.offer(rate, end);
    const figures = [latencies.length / rate, ...[0.5, 0.99].map((share) => percentile(latencies, share))];
    return [name, ...figures.map(formatNumber)];
  };
  printTable(`Open loop at ${formatNumber(rate)} messages a second, half of hushgate's capacity`, [
    ['Server', 'Seconds', 'p50 (ms)', 'p99 (ms)'],
    await row('ws echo', echo, sleep(3 * ms)),
    await row('hushgate', hushgate, sleep(3 * ms)),
    await row(`hushgate, while ${formatNumber(termCount)} terms are pushed and compiled`, hushgate, push()),
  ]);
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
