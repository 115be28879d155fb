// A moderator's requests to two gateways, one before a short queue and one before a hundred times as long.
import { randomBytes } from 'node:crypto';
import { signToken } from '../../gateway/access/tokens.ts';
import { openApi } from '../../gateway/cli/api.ts';
import { formatPosition, positionsOf } from '../../gateway/review/paging.ts';
import type { CasePage, Claim, IncidentClaim, IncidentPage, QueueSummary } from '../../shared/queue/api.ts';
import { WAITING_SETS } from '../../shared/queue/bullmq.ts';
import { startProcess } from '../gateway/process.ts';
import { COMMAND } from '../gateway/servers.ts';
import { formatNumber, formatSpread, interleave, percentile, printTable, ratioOf, spreadOf } from '../measure.ts';
import { type Setup, ship, startRedis } from './cases.ts';

type FilledGateway = Awaited<ReturnType<typeof startFilledGateway>>;

const SECRET = randomBytes(32).toString('hex');
const PAGE = 50;
const ROUNDS = 5;
const FILL_STEP = 500;

/** Each gives the milliseconds of one request, and leaves the queue as long as it was. */
const REQUESTS: Record<string, (parts: FilledGateway) => Promise<number>> = {
  Claim: (parts) => claim(parts, {}),
  'Claim in one room': (parts) => claim(parts, { room: 'room-7' }),
  'Claim by room and category': (parts) => claim(parts, { room: 'room-7', category: 'kind 2', held: false }),
  [`First page of ${PAGE}`]: (parts) => list(parts, {}),
  'A page nine tenths down': (parts) => list(parts, { after: parts.farPlace }),
  'Claim an incident': claimIncident,
  [`First page of ${PAGE} incidents`]: listIncidents,
  'A page of one room': (parts) => list(parts, { room: 'room-7' }),
};

export async function depth(setup: Setup): Promise<void> {
  const sizes = setup.quick ? [4000, 8000] : [5000, 500_000];
  const [short, long] = [await startFilledGateway(setup, sizes[0]), await startFilledGateway(setup, sizes[1])];
  const rows = [['Request', ...sizes.map((size) => `${formatNumber(size)} waiting, ms`), 'Ratio']];
  for (const [name, request] of Object.entries(REQUESTS)) {
    // Request by request, so that whatever else the machine does falls on both alike.
    const times = await interleave(
      { short: () => request(short), long: () => request(long) },
      setup.quick ? { rounds: ROUNDS } : { rounds: ROUNDS * 50, warmUps: 50 },
    );
    const [inShort, inLong] = [times.short, times.long].map(mediansByRound);
    const medians = [inShort, inLong].map((each) => formatNumber(spreadOf(each).median));
    rows.push([name, ...medians, formatSpread(ratioOf(inLong, inShort), 'x')]);
  }
  printTable('Working a deep queue, over HTTP', rows);
  await Promise.all([short.stop(), long.stop()]);
}

function mediansByRound(times: number[]): number[] {
  const size = times.length / ROUNDS;
  return Array.from({ length: ROUNDS }, (_, round) => percentile(times.slice(round * size, (round + 1) * size), 0.5));
}

async function startFilledGateway({ hits, folder }: Setup, waiting: number) {
  const { redis, url, dataDir, stop } = await startRedis(folder);
  for (let count = 0; count < waiting; count += FILL_STEP) await ship(redis, [hits.take(FILL_STEP)]);
  const flags = ['--port=0', '--builtin=none', `--data-dir=${dataDir}`, `--redis-url=${url}`];
  const gateway = await startProcess([COMMAND, 'serve', ...flags], { HUSHGATE_SECRET: SECRET });
  const token = await signToken({ role: 'moderator', sub: 'bench' }, 3_600_000, { staff: [SECRET], player: [] });
  const api = openApi({ url: gateway.url, token });
  if ((await api.json<QueueSummary>('GET', '/v1/cases/summary')).waiting !== waiting)
    throw new Error('cases were lost');
  const [far] = positionsOf(await redis.zrange(WAITING_SETS[0], waiting * 0.9, `${waiting * 0.9}`, 'WITHSCORES'));
  return { api, farPlace: formatPosition(far), stop: () => gateway.stop().then(stop) };
}

async function claim({ api }: FilledGateway, filter: object): Promise<number> {
  const start = performance.now();
  const { case: found, lease } = await api.json<Claim>('POST', '/v1/cases/claim', { json: filter });
  const ms = performance.now() - start;
  await api.json('POST', `/v1/cases/${found.id}/release`, { json: { lease } });
  return ms;
}

async function list({ api }: FilledGateway, query: Record<string, string>): Promise<number> {
  const start = performance.now();
  const { cases } = await api.json<CasePage>('GET', '/v1/cases', { query: { limit: PAGE, ...query } });
  if (cases.length !== PAGE) throw new Error(`a page held ${cases.length} cases`);
  return performance.now() - start;
}

async function claimIncident({ api }: FilledGateway): Promise<number> {
  const start = performance.now();
  const { incident, lease } = await api.json<IncidentClaim>('POST', '/v1/incidents/claim');
  const ms = performance.now() - start;
  await api.json('POST', `/v1/incidents/${incident.id}/release`, { json: { lease } });
  return ms;
}

async function listIncidents({ api }: FilledGateway): Promise<number> {
  const start = performance.now();
  const { incidents } = await api.json<IncidentPage>('GET', '/v1/incidents', { query: { limit: PAGE } });
  if (incidents.length !== PAGE) throw new Error(`a page held ${incidents.length} incidents`);
  return performance.now() - start;
}
