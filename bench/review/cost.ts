// What it costs to put a case into the queue: the shipper's script against BullMQ's own `addBulk`.
import { Queue } from 'bullmq';
import { REVIEW_QUEUE } from '../../shared/queue/bullmq.ts';
import { findLines } from '../../shared/queue/journal-format.ts';
import { KEY_PREFIX, type RedisClient } from '../../shared/redis/connection.ts';
import { caseMaker } from '../../workers/shipping/enqueue.ts';
import { formatSpread, interleave, printTable, spreadOf } from '../measure.ts';
import { type Setup, ship, startRedis } from './cases.ts';

/** What gathers between two shipments at 10,000 hits a second. */
const BATCH = 250;

export async function cost({ quick, hits, folder }: Setup): Promise<void> {
  const { redis, stop } = await startRedis(folder);
  const queue = new Queue(REVIEW_QUEUE, { connection: redis, prefix: KEY_PREFIX });
  const batches = Array.from({ length: quick ? 2 : 80 }, () => hits.take(BATCH));

  async function addBulk(): Promise<void> {
    const caseOf = caseMaker();
    for (const bytes of batches) {
      const cases = findLines(bytes, 0, BATCH).lines.map((line) => caseOf(bytes, line));
      await queue.addBulk(
        cases.map(({ id, data, priority }) => ({ name: 'case', data, opts: { jobId: id, priority } })),
      );
    }
  }

  const rounds = quick ? 1 : 5;
  const ways = {
    'The shipper, with context and indexes': () => ship(redis, batches),
    '`addBulk`, jobs alone': addBulk,
  };
  const costs = new Map(Object.keys(ways).map((name) => [name, [] as number[][]]));
  const contenders = Object.entries(ways).map(([name, add]) => [
    name,
    async () => costs.get(name)?.push(await costOf(add, redis, queue, batches.length * BATCH)) ?? 0,
  ]);
  await interleave(Object.fromEntries(contenders), { rounds });
  printTable(`Queueing a case, in batches of ${BATCH}`, [
    ['Way', 'Node CPU, µs', 'Redis CPU, µs', 'Redis memory, bytes'],
    ...Array.from(costs, ([name, all]) => [
      name,
      ...[0, 1, 2].map((column) => formatSpread(spreadOf(all.slice(-rounds).map((round) => round[column])))),
    ]),
  ]);
  await queue.close();
  await stop();
}

/** For each case: microseconds of this process, microseconds of Redis, and bytes of Redis. */
async function costOf(add: () => Promise<void>, redis: RedisClient, queue: Queue, cases: number) {
  async function meters(): Promise<number[]> {
    const info = await redis.info();
    const field = (name: string) => Number(new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1]);
    const { user, system } = process.cpuUsage();
    return [user + system, 1e6 * (field('used_cpu_user') + field('used_cpu_sys')), field('used_memory')];
  }
  await redis.flushall();
  globalThis.gc?.();
  const before = await meters();
  await add();
  const after = await meters();
  if ((await queue.count()) !== cases) throw new Error('cases were lost or doubled');
  return after.map((value, index) => (value - before[index]) / cases);
}
