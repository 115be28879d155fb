import { barChart, writeChart } from '../chart.ts';
import { formatNumber, formatSpread, interleave, printTable, ratioOf, spreadOf } from '../measure.ts';
import { Load } from './load.ts';
import { type Server, type Setup, startHushgate, startPlain, startUsualStack } from './servers.ts';

export async function throughput(setup: Setup): Promise<void> {
  const hushgate = await startHushgate(setup);
  const echo = await startPlain('echo', setup);
  const usual = await startUsualStack(setup);
  const hitShare = hushgate.answers.filter(({ hit }) => hit).length / hushgate.answers.length;
  console.log(`\n${setup.terms.length} terms; ${formatNumber(100 * hitShare)}% of the messages have a hit.`);

  const rates = await compare(
    { hushgate, 'ws echo': echo, 'usual stack': usual },
    { connections: 16, inFlight: 32 },
    setup,
  );
  await compare({ hushgate, 'ws echo': echo }, { connections: 500, inFlight: 1 }, setup);
  await Promise.all([hushgate, echo, usual].map((server) => server.stop()));

  if (setup.quick) return;
  const bars = Object.entries(rates).map(([name, rate]) => ({
    name,
    value: spreadOf(rate),
    ours: name === 'hushgate',
  }));
  writeChart(
    'gateway',
    barChart({ title: '16 connections with 32 messages in flight on each', unit: 'messages/s', bars }),
  );
}

interface LoadShape {
  connections: number;
  inFlight: number;
  senders?: number;
}

/** Measures the servers by turns, and prints how the first compares with each of the others. */
export async function compare(
  servers: Record<string, Server>,
  { connections, inFlight, senders }: LoadShape,
  setup: Setup,
) {
  const [first] = Object.keys(servers);
  const [rounds, ms] = setup.quick ? [1, 200] : [7, 3000];
  const loads: Load[] = [];
  const contenders: Record<string, () => Promise<number>> = {};
  const costs: Record<string, { server: number[]; redis: number[] }> = {};

  for (const [name, server] of Object.entries(servers)) {
    const load = await Load.open(server, setup.messages, connections, senders);
    const cpuMicros = async () => [(await server.usage()).cpuMicros, (await server.redis?.cpuMicros()) ?? 0];
    loads.push(load);
    costs[name] = { server: [], redis: [] };
    contenders[name] = async () => {
      const before = await cpuMicros();
      const start = performance.now();
      const count = await load.saturate(inFlight, ms);
      const elapsedMs = performance.now() - start;
      const after = await cpuMicros();
      costs[name].server.push((after[0] - before[0]) / count);
      costs[name].redis.push((after[1] - before[1]) / count);
      return (1000 * count) / elapsedMs;
    };
  }
  const rates = await interleave(contenders, { rounds });
  for (const load of loads) load.close();

  printTable(`${connections} connections with ${inFlight} in flight`, [
    ['Server', 'Messages a second', `${first} against it`, 'CPU a message (µs)', 'and in Redis (µs)'],
    ...Object.entries(rates).map(([name, rate]) => [
      name,
      formatSpread(spreadOf(rate)),
      name === first ? '' : formatSpread(ratioOf(rates[first], rate), 'x'),
      formatNumber(spreadOf(costs[name].server).median),
      servers[name].redis ? formatNumber(spreadOf(costs[name].redis).median) : '',
    ]),
  ]);
  return rates;
}
