import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { packageFile } from '../../../shared/package-file.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { isReady, type RedisClient } from '../../../shared/redis/connection.ts';
import type { Order, Receipt, ThreadData } from '../../../workers/shipping/thread.ts';
import type { Journal } from './journal.ts';
import type { Segment } from './segment.ts';

export interface ShipperParts {
  journal: Journal;
  redis: RedisClient;
  log: Log;
  thread: ThreadData;
}

/** Hits gather this long before they are shipped: a case costs far less in a batch. */
const GATHER_MS = 25;
const CHECK_EVERY_MS = 1000;
const THREAD_TIMEOUT_MS = 30_000;
const STOP_WAIT_MS = 3000;

/**
 * Moves the journal to the queue. Redis keeps each segment's position, written by the same script as its jobs, and that
 * is the only record of progress. So a restarted gateway goes on where Redis stands; and if Redis falls back, as after a
 * failover to a replica that was behind, its positions fall back with it and exactly what it lost is shipped again.
 */
export class Shipper {
  readonly #parts: ShipperParts;
  readonly #checkTimer = setInterval(() => this.wake(), CHECK_EVERY_MS).unref();
  #worker: Worker | undefined;
  #round: Promise<void> | undefined;
  #checkedAt = Number.NEGATIVE_INFINITY;
  #failing = false;
  #stopped = false;

  constructor(parts: ShipperParts) {
    this.#parts = parts;
    this.#worker = this.#spawn();
    this.wake();
  }

  /** Call it after an append. */
  wake(): void {
    if (this.#round || this.#stopped) return;
    this.#round = sleep(this.#failing ? CHECK_EVERY_MS / 4 : GATHER_MS)
      .then(() => this.#shipAll())
      .then(
        () => this.#note(undefined),
        (error) => this.#note(messageOf(error)),
      )
      .then(() => {
        this.#round = undefined;
        if (this.#hasWork()) this.wake();
      });
  }

  /** Ships what it can in a few seconds. The rest stays in the journal for the next start. */
  async stop(): Promise<void> {
    clearInterval(this.#checkTimer);
    const drain = async () => {
      while (!this.#stopped && this.#hasWork() && isReady(this.#parts.redis)) {
        this.wake();
        await this.#round;
      }
    };
    await Promise.race([drain(), sleep(STOP_WAIT_MS, undefined, { ref: false })]);
    this.#stopped = true;
    await this.#worker?.terminate();
  }

  #hasWork(): boolean {
    return this.#parts.journal.segments.some((segment) => !segment.isShipped);
  }

  /** Up to where the journal stood at the start, so that what arrives meanwhile gathers into full batches. */
  async #shipAll(): Promise<void> {
    if (performance.now() - this.#checkedAt >= CHECK_EVERY_MS / 2) await this.#checkPositions();
    const goals = this.#parts.journal.segments.map((segment) => ({ segment, size: segment.size }));
    let fault: unknown;
    for (const { segment, size } of goals) {
      try {
        while (segment.shipped < size && !this.#stopped) await this.#ship(segment);
      } catch (error) {
        // A file that cannot be read must not hold up the others.
        if (!/^E[A-Z]+: /.test(messageOf(error))) throw error;
        fault = error;
      }
    }
    if (fault) throw fault;
  }

  async #checkPositions(): Promise<void> {
    const { journal, redis } = this.#parts;
    const segments = [...journal.segments];
    if (segments.length === 0) return;
    const positions = await redis.mget(segments.map(positionKey));
    for (const [index, segment] of segments.entries()) this.#move(segment, Number(positions[index]));
    this.#checkedAt = performance.now();
    const deleted = journal.trim();
    if (deleted.length > 0) await redis.del(deleted.map(positionKey));
  }

  async #ship(segment: Segment): Promise<void> {
    const receipt = await this.#ask({
      segment: segment.name,
      fd: segment.fd,
      from: segment.shipped,
      size: segment.size,
    });
    if ('fault' in receipt) throw new Error(receipt.fault);
    if (receipt.damaged > 0)
      this.#parts.log.warn({ segment: segment.name, lines: receipt.damaged }, 'Skipped torn or damaged journal lines');
    this.#move(segment, receipt.shipped);
    segment.waitingSince = receipt.lastAt ?? segment.waitingSince;
  }

  #move(segment: Segment, shipped: number): void {
    const bytes = segment.shipped - shipped;
    if (bytes === 0) return;
    if (bytes > 0) this.#parts.log.warn({ segment: segment.name, bytes }, 'Redis lost cases; shipping them again');
    segment.shipped = shipped;
    segment.shippedAt = Date.now();
  }

  /** The thread keeps no state, so one that dies or hangs is simply replaced. */
  async #ask(order: Order): Promise<Receipt> {
    this.#worker ??= this.#spawn();
    const worker = this.#worker;
    const silence = new AbortController();
    const giveUp = () => silence.abort();
    const timer = setTimeout(giveUp, THREAD_TIMEOUT_MS).unref();
    try {
      worker.once('exit', giveUp);
      worker.postMessage(order);
      return (await once(worker, 'message', { signal: silence.signal }))[0];
    } catch (error) {
      await worker.terminate();
      throw error;
    } finally {
      clearTimeout(timer);
      worker.off('exit', giveUp);
    }
  }

  #spawn(): Worker {
    const worker = new Worker(packageFile('dist/workers/shipping/thread.js'), { workerData: this.#parts.thread });
    worker.on('error', (error) => this.#parts.log.error({ cause: error.message }, "The shipper's thread failed"));
    return worker.on('exit', () => {
      if (this.#worker === worker) this.#worker = undefined;
    });
  }

  #note(fault: string | undefined): void {
    const { log } = this.#parts;
    if (this.#stopped) return;
    if (fault && !this.#failing) log.warn({ cause: fault }, 'Cannot ship hits; they wait in the journal');
    if (!fault && this.#failing) log.info('Shipping hits again');
    this.#failing = fault !== undefined;
  }
}

const positionKey = ({ name }: Segment): string => KEYS.shipped + name;
