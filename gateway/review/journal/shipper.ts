import { setTimeout as sleep } from 'node:timers/promises';
import type { StrikeSettings } from '../../../shared/conduct/strikes.ts';
import { messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { isReady, type RedisClient } from '../../../shared/redis/connection.ts';
import type { ThreadData } from '../../../workers/shipping/messages.ts';
import { ShippingThread } from '../../../workers/shipping/shipping-thread.ts';
import type { Loops, RunRound } from '../../background/loops.ts';
import type { Journal } from './journal.ts';
import type { Segment } from './segment.ts';

export interface ShipperParts {
  journal: Journal;
  redis: RedisClient;
  log: Log;
  loops: Loops;
  thread: ThreadData;
  strikes(): StrikeSettings | undefined;
}

/** Cases are collected for this long before they are shipped, because a case costs far less in a batch. */
const GATHER_MS = 25;
const CHECK_EVERY_MS = 1000;
const STOP_WAIT_MS = 3000;

/**
 * Moves cases from the journal to the queue. The only record of progress is each segment's position in Redis, which is
 * written by the same script as the jobs. A restarted gateway therefore goes on from there. If Redis loses its latest
 * writes, as after a failover to a replica that was behind, the positions go back too, and what was lost is shipped
 * again.
 */
export class Shipper {
  readonly #parts: ShipperParts;
  readonly #checkTimer = setInterval(() => this.wake(), CHECK_EVERY_MS).unref();
  readonly #thread: ShippingThread;
  readonly #run: RunRound;
  #round: Promise<void> | undefined;
  #checkedAt = Number.NEGATIVE_INFINITY;
  #failing = false;
  #stopped = false;

  constructor(parts: ShipperParts) {
    this.#parts = parts;
    this.#run = parts.loops.watch('ship hits from the journal', { needsRedis: false });
    this.#thread = new ShippingThread(parts.thread, parts.log);
    this.wake();
  }

  /** Starts a round of shipping, unless one is under way. Call it after every append to the journal. */
  wake(): void {
    if (this.#round || this.#stopped) return;
    this.#round = sleep(this.#failing ? CHECK_EVERY_MS / 4 : GATHER_MS)
      .then(() => this.#run(() => this.#shipAll()))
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
    await this.#thread.stop();
  }

  #hasWork(): boolean {
    return this.#parts.journal.segments.some((segment) => !segment.isShipped);
  }

  /** Ships only what the journal holds at the start, so that cases which arrive meanwhile can form full batches. */
  async #shipAll(): Promise<void> {
    const wasFailing = this.#failing;
    this.#failing = true;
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
    this.#failing = false;
    if (wasFailing && !this.#stopped) this.#parts.log.info('Shipping hits again');
  }

  async #checkPositions(): Promise<void> {
    const { journal, redis } = this.#parts;
    const segments = [...journal.segments];
    if (segments.length === 0) return;
    const positions = await redis.mget(segments.map(positionKey));
    for (const [index, segment] of segments.entries()) this.#setPosition(segment, Number(positions[index]));
    this.#checkedAt = performance.now();
    const deleted = journal.trim();
    if (deleted.length > 0) await redis.del(deleted.map(positionKey));
  }

  async #ship(segment: Segment): Promise<void> {
    const result = await this.#thread.ship({
      segment: segment.name,
      fd: segment.fd,
      from: segment.shipped,
      size: segment.size,
      strikes: this.#parts.strikes(),
    });
    if (result.damaged > 0)
      this.#parts.log.warn({ segment: segment.name, lines: result.damaged }, 'Skipped torn or damaged journal lines');
    this.#setPosition(segment, result.shipped);
    segment.waitingSince = result.lastAt ?? segment.waitingSince;
  }

  #setPosition(segment: Segment, shipped: number): void {
    const bytes = segment.shipped - shipped;
    if (bytes === 0) return;
    if (bytes > 0) this.#parts.log.warn({ segment: segment.name, bytes }, 'Redis lost cases; shipping them again');
    segment.shipped = shipped;
    segment.shippedAt = Date.now();
  }
}

const positionKey = ({ name }: Segment): string => KEYS.shipped + name;
