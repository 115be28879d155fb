import { Worker } from 'node:worker_threads';
import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { threadScript } from '../thread-script.ts';
import { type TaskReply, type TaskRequest, transfersOf } from './messages.ts';
import type { TaskContextOptions } from './task-context.ts';
import type { Tasks } from './tasks.ts';

export interface TaskThreadOptions extends TaskContextOptions {
  name: string;
  log: Log;
  /** Without this, the thread ends when it has been idle for a while. */
  keepWarm?: boolean;
}

/**
 * A task gets `compileTimeout` once, and once more for each this many rules. A task of this size also counts as heavy.
 */
const MANY_RULES = 250_000;
const MAX_WAITING = 64;
const IDLE_MS = 30_000;
const HEAP_MIB = 4096;

const stopping = () => new HushgateError('unavailable', 'the gateway is stopping; try another');

/** One thread that runs tasks in turn. If it crashes or hangs, its task fails and the next gets a new thread. */
export class TaskThread {
  readonly #options: TaskThreadOptions;
  #worker: Worker | undefined;
  /** This thread is started during a heavy task, and replaces the current one when the task ends. */
  #successor: Worker | undefined;
  /** Calling this ends the running task with a result or an error. */
  #settle: ((outcome: TaskReply | HushgateError) => void) | undefined;
  #lastTask: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #idleTimer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(options: TaskThreadOptions) {
    this.#options = options;
    if (options.keepWarm) this.#worker = this.#spawn();
  }

  /**
   * Runs a task after those that are waiting. `rules` estimates how many rules it handles, which sets its time limit.
   */
  run<Name extends keyof Tasks>(
    rules: number,
    task: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    if (this.#waiting >= MAX_WAITING) {
      return Promise.reject(new HushgateError('unavailable', `${MAX_WAITING} dictionary tasks are waiting; try again`));
    }
    this.#waiting++;
    const timeoutMs = Math.min(this.#options.config.compileTimeout * (1 + rules / MANY_RULES), 2 ** 31 - 1);
    const result = this.#lastTask.then(() => this.#perform({ task, args, heavy: rules >= MANY_RULES }, timeoutMs));
    this.#lastTask = result.catch(() => {}).then(() => this.#waiting--);
    return result as Promise<Awaited<ReturnType<Tasks[Name]>>>;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#settle?.(stopping());
    clearTimeout(this.#idleTimer);
    await Promise.all([this.#successor?.terminate(), this.#retire()]);
  }

  async #perform(request: TaskRequest, timeoutMs: number): Promise<unknown> {
    if (this.#stopped) throw stopping();
    clearTimeout(this.#idleTimer);
    this.#worker ??= this.#spawn();
    const worker = this.#worker;
    worker.postMessage(request, transfersOf(request.args));
    if (request.heavy && this.#options.keepWarm) this.#successor = this.#spawn();
    const watchdog = setTimeout(
      () => this.#replaceFailed(worker, `it did not finish in ${Math.round(timeoutMs)} ms`),
      timeoutMs,
    );
    const outcome = await new Promise<TaskReply | HushgateError>((resolve) => {
      this.#settle = resolve;
    });
    this.#settle = undefined;
    clearTimeout(watchdog);
    this.#afterTask(request.heavy);

    if (outcome instanceof HushgateError) throw outcome;
    if ('value' in outcome) return outcome.value;
    const { code, message, ...rest } = outcome.error;
    throw code ? new HushgateError(code, message) : Object.assign(new Error(message), rest);
  }

  #afterTask(afterHeavyTask: boolean): void {
    if (this.#stopped) return;
    if (afterHeavyTask) void this.#retire();
    if (this.#options.keepWarm) this.#worker ??= this.#successor ?? this.#spawn();
    else this.#idleTimer = setTimeout(() => this.#retire(), IDLE_MS).unref();
    this.#successor = undefined;
  }

  #spawn(): Worker {
    const { name, config, address } = this.#options;
    const worker = new Worker(threadScript('compiling/thread.js'), {
      workerData: { thread: name, config, address },
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB },
    });
    return worker
      .on('message', (reply: TaskReply) => worker === this.#worker && this.#settle?.(reply))
      .on('error', (error) => this.#replaceFailed(worker, error.message))
      .on('exit', () => this.#replaceFailed(worker, 'it exited'));
  }

  #replaceFailed(worker: Worker, cause: string): void {
    if (worker === this.#successor) this.#successor = undefined;
    if (worker !== this.#worker) return;
    const { name, log } = this.#options;
    log.error({ cause }, `Replacing the ${name} thread`);
    void this.#retire();
    this.#settle?.(new HushgateError('unavailable', `the ${name} thread failed (${cause}); try again`));
  }

  async #retire(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }
}
