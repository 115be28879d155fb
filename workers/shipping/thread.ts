/** The shipping thread. It reads a batch from the journal, adds its cases to the queue, and says how far it got. */

import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../shared/errors.ts';
import { readRecords } from '../../shared/queue/journal-format.ts';
import type { NewCase } from '../../shared/queue/new-cases.ts';
import { openRedis, whenReady } from '../../shared/redis/connection.ts';
import { caseMaker, enqueue, MAX_BATCH } from './enqueue.ts';
import type { ShipReply, ShipRequest, ThreadData } from './messages.ts';

const CONNECT_WAIT_MS = 1000;

const { address, ...rules }: ThreadData = workerData;
const redis = openRedis(address, { purpose: 'commands' });
const caseOf = caseMaker();

parentPort?.on('message', async (request: ShipRequest) => {
  parentPort?.postMessage(await ship(request).catch((error): ShipReply => ({ fault: messageOf(error) })));
});

async function ship({ segment, fd, from, size, strikes }: ShipRequest): Promise<ShipReply> {
  if (!(await whenReady(redis, CONNECT_WAIT_MS))) return { fault: 'Redis is out of reach' };
  const { bytes, lines, end, damaged } = readRecords(fd, from, size, MAX_BATCH);
  const cases: NewCase[] = [];
  for (const line of lines) {
    try {
      cases.push(caseOf(bytes, line));
    } catch {
      // A damaged line that happens to match its checksum must not stop the lines after it. It is counted below.
    }
  }
  const shipped = await enqueue(redis, { segment, from, end, bytes }, cases, { ...rules, strikes });
  return { shipped, damaged: damaged + lines.length - cases.length, lastAt: cases.at(-1)?.data.at };
}
