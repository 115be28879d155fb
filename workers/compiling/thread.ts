/** A dictionary thread. It is given one order at a time, and answers each with one reply. */
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { HushgateError } from '../../shared/errors.ts';
import { type Order, type Reply, transfersOf } from './messages.ts';
import { tasksOf } from './tasks.ts';
import { Workbench } from './workbench.ts';

const tasks = tasksOf(new Workbench(workerData)) as Record<string, (...args: never[]) => Promise<unknown>>;
const reply = (message: Reply, transfers: ArrayBuffer[] = []) => parentPort?.postMessage(message, transfers);

/** Only on Linux does a thread have a priority of its own. */
function giveWay(): void {
  try {
    if (process.platform === 'linux') setPriority(Math.min(getPriority() + 5, 19));
  } catch {
    // A sandbox may forbid it, and the work is the same without.
  }
}

parentPort?.on('message', async ({ task, args, heavy }: Order) => {
  if (heavy) giveWay();
  try {
    const value = await tasks[task](...(args as never[]));
    reply({ value }, transfersOf([value]));
  } catch (thrown) {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    reply({ error: { name, message, stack, code: thrown instanceof HushgateError ? thrown.code : undefined } });
  }
});
