import { Worker } from 'node:worker_threads';
import { HushgateError } from '../../shared/errors.ts';
import type { Compiled } from '../../shared/filter/compile.ts';
import {
  type CheckContext,
  type Filter,
  type FilterOptions,
  openFilter,
  type Result,
} from '../../shared/filter/filter.ts';
import { isScoped } from '../../shared/filter/rules/scope.ts';
import type { Log } from '../../shared/log.ts';
import { threadScript } from '../thread-script.ts';
import { type Batch, type Findings, noFindings, type Swap } from './batch.ts';
import { type CleanTest, openCleanTest } from './clearly-clean.ts';

export interface PoolOptions {
  threads: number;
  /** A thread that owes an answer and is silent this long is replaced. */
  timeoutMs: number;
  filter: FilterOptions;
  log: Log;
  /** The script that each thread runs. */
  script?: string;
}

interface Task {
  readonly request: Batch | Swap;
  /** Whether a thread has died on this task already. If a second one dies on it, the task is refused. */
  killedThread: boolean;
  resolve(findings: Findings): void;
  reject(error: Error): void;
}

interface Thread {
  readonly worker: Worker;
  /** The tasks that were posted to the thread and are not answered yet, oldest first. */
  readonly tasks: Task[];
  silentChecks: number;
}

/** Silence is counted in checks, not read off a clock, so a stall of the whole process is not blamed on a thread. */
const CHECKS_PER_TIMEOUT = 5;

/**
 * Waking a thread costs a hundred times as much as the filter's first pass over a chat line. So the event loop runs
 * that pass itself on a batch this small, and wakes a thread only if it finds something.
 */
const SMALL_BATCH_MESSAGES = 8;
const SMALL_BATCH_TEXT_LENGTH = 256;

/** The matching threads. A batch is checked against one revision, or refused: never passed unchecked. */
export class Pool {
  readonly #options: PoolOptions;
  readonly #threads: Thread[];
  readonly #watchdog: NodeJS.Timeout;
  /** The dictionaries that every thread has opened. A new thread starts from them. */
  #live: Swap | undefined;
  /** The swap under way, which some threads may have made already. */
  #next: Swap | undefined;
  /** Tells quickly whether a text is clean under the live dictionaries. */
  #isClearlyClean: CleanTest = () => false;
  /** The live dictionaries, opened on the event loop when they are first needed there. */
  #filter: Filter | undefined;
  #stopped = false;
  /** How many threads have been replaced. */
  replaced = 0;
  /** Whether batches must carry rooms and roles. Copying them takes time, so they are left out until a dictionary uses them. */
  scoped = false;

  constructor(options: PoolOptions) {
    this.#options = options;
    this.#threads = Array.from({ length: options.threads }, () => this.#spawn());
    this.#watchdog = setInterval(() => this.#replaceHung(), options.timeoutMs / CHECKS_PER_TIMEOUT).unref();
  }

  get size(): number {
    return this.#threads.length;
  }

  /** `undefined` until the first dictionaries are live. */
  get revision(): number | undefined {
    return this.#live?.revision;
  }

  /** Each thread swaps between two batches. Resolves when all have; if one cannot, all go back to what was live. */
  async swap(compiled: Compiled, revision: number, retiredBytes = 0): Promise<void> {
    const swap = { compiled, revision, retiredBytes };
    this.#next = swap;
    this.scoped ||= compiled.dictionaries.some(isScoped);
    const outcomes = await Promise.allSettled(this.#threads.map((thread) => this.#ask(thread, swap)));
    if (this.#next === swap) this.#next = undefined;
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) {
      for (const thread of this.#threads) this.#load(thread, this.#live);
      throw failure.reason;
    }
    this.#isClearlyClean = openCleanTest(compiled);
    this.#filter = undefined;
    this.#live = swap;
  }

  check(batch: Batch): Promise<Findings> {
    if (!this.#live) return Promise.reject(notLoaded());
    if (this.#needsNoThread(batch)) return Promise.resolve(noFindings(this.#live.revision));
    let idlest = this.#threads[0];
    for (const thread of this.#threads) if (thread.tasks.length < idlest.tasks.length) idlest = thread;
    return this.#ask(idlest, batch);
  }

  /** Checks one text on the event loop, with no time limit. So the caller must keep the text short. */
  checkHere(text: string, context?: CheckContext): Result {
    if (!this.#live) throw notLoaded();
    this.#filter ??= openFilter(this.#live.compiled, this.#options.filter);
    return this.#filter.check(text, context);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#watchdog);
    for (const task of this.#threads.flatMap((thread) => thread.tasks.splice(0))) task.reject(stopping());
    await Promise.all(this.#threads.map((thread) => thread.worker.terminate()));
  }

  /** During a swap every batch needs a thread, because one may have answered with the next revision already. */
  #needsNoThread({ texts, kind }: Batch): boolean {
    if (this.#next || kind === 'name' || texts.length > SMALL_BATCH_MESSAGES) return false;
    return texts.every((text) => text.length <= SMALL_BATCH_TEXT_LENGTH && this.#isClearlyClean(text));
  }

  #ask(thread: Thread, request: Batch | Swap): Promise<Findings> {
    if (this.#stopped) return Promise.reject(stopping());
    return new Promise((resolve, reject) => post(thread, { request, killedThread: false, resolve, reject }));
  }

  #load(thread: Thread, request: Swap | undefined): void {
    // Nobody waits for this one. If it fails, the thread has no filter and reports each message as failed.
    if (request) post(thread, { request, killedThread: true, resolve() {}, reject() {} });
  }

  #spawn(): Thread {
    const { script = threadScript('matching/thread.js'), filter } = this.#options;
    const thread: Thread = { worker: new Worker(script, { workerData: filter }), tasks: [], silentChecks: 0 };
    let cause = 'it exited';
    thread.worker
      .on('message', (findings: Findings) => {
        thread.silentChecks = 0;
        thread.tasks.shift()?.resolve(findings);
      })
      .on('error', (error) => {
        cause = error.message;
      })
      .on('exit', () => this.#replace(thread, cause));
    return thread;
  }

  #replaceHung(): void {
    for (const thread of this.#threads) {
      thread.silentChecks = thread.tasks.length > 0 ? thread.silentChecks + 1 : 0;
      if (thread.silentChecks > CHECKS_PER_TIMEOUT) this.#replace(thread, 'it stopped answering');
    }
  }

  #replace(dead: Thread, cause: string): void {
    const index = this.#threads.indexOf(dead);
    if (this.#stopped || index < 0) return;
    this.#options.log.error({ cause }, 'Replacing a matching thread');
    this.replaced++;
    void dead.worker.terminate();

    const tasks = dead.tasks.splice(0);
    const hadSwapped = this.#next && !tasks.some((task) => task.request === this.#next);
    if (tasks[0]?.killedThread)
      tasks.shift()?.reject(new HushgateError('unavailable', 'a matching thread failed; try again'));
    else if (tasks[0]) tasks[0].killedThread = true;

    const thread = this.#spawn();
    this.#threads[index] = thread;
    this.#load(thread, hadSwapped ? this.#next : this.#live);
    for (const task of tasks) post(thread, task);
  }
}

function post(thread: Thread, task: Task): void {
  thread.tasks.push(task);
  thread.worker.postMessage(task.request);
}

const notLoaded = () => new HushgateError('unavailable', 'no dictionary is loaded yet; try again');
const stopping = () => new HushgateError('unavailable', 'the gateway is stopping; try another');
