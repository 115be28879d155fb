/** The shipper's thread: reads a stretch of the journal, adds its cases to the queue, and says how far it got. */
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../shared/errors.ts';
import { openRedis, type RedisAddress, whenReady } from '../../shared/redis/connection.ts';
import { caseMaker, type EnqueueRules, enqueue, MAX_BATCH, type NewCase } from './enqueue.ts';
import { readRecords } from './records.ts';

export interface ThreadData extends EnqueueRules {
  address: RedisAddress;
}

export interface Order {
  segment: string;
  fd: number;
  from: number;
  size: number;
}

export type Receipt = { shipped: number; damaged: number; lastAt: number | undefined } | { fault: string };

const CONNECT_WAIT_MS = 1000;

const { address, ...rules }: ThreadData = workerData;
const redis = openRedis(address, { purpose: 'commands' });
const caseOf = caseMaker();

parentPort?.on('message', async (order: Order) => {
  parentPort?.postMessage(await ship(order).catch((error): Receipt => ({ fault: messageOf(error) })));
});

async function ship({ segment, fd, from, size }: Order): Promise<Receipt> {
  if (!(await whenReady(redis, CONNECT_WAIT_MS))) return { fault: 'Redis is out of reach' };
  const { bytes, lines, end, damaged } = readRecords(fd, from, size, MAX_BATCH);
  const cases: NewCase[] = [];
  for (const line of lines) {
    try {
      cases.push(caseOf(bytes, line));
    } catch {
      // Damage that happens to fit its checksum must not stop all that comes after it. It is counted below.
    }
  }
  const shipped = await enqueue(redis, { segment, from, end, bytes }, cases, rules);
  return { shipped, damaged: damaged + lines.length - cases.length, lastAt: cases.at(-1)?.data.at };
}
