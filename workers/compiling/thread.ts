/** The entry point of a dictionary thread. It receives one task at a time, and sends one reply for each. */
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { HushgateError } from '../../shared/errors.ts';
import { type TaskReply, type TaskRequest, transfersOf } from './messages.ts';
import { TaskContext } from './task-context.ts';
import { tasksOf } from './tasks.ts';

const tasks = tasksOf(new TaskContext(workerData)) as Record<string, (...args: never[]) => Promise<unknown>>;
const reply = (message: TaskReply, transfers: ArrayBuffer[] = []) => parentPort?.postMessage(message, transfers);

/** Lowers this thread's priority. Only Linux gives each thread a priority of its own. */
function lowerPriority(): void {
  try {
    if (process.platform === 'linux') setPriority(Math.min(getPriority() + 5, 19));
  } catch {
    // A sandbox may forbid this. The task then runs at the normal priority.
  }
}

parentPort?.on('message', async ({ task, args, heavy }: TaskRequest) => {
  if (heavy) lowerPriority();
  try {
    const value = await tasks[task](...(args as never[]));
    reply({ value }, transfersOf([value]));
  } catch (thrown) {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    reply({ error: { name, message, stack, code: thrown instanceof HushgateError ? thrown.code : undefined } });
  }
});
