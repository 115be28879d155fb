import type { AuditEntry } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import { isReady, onNewServer, type RedisClient } from '../../../shared/redis/connection.ts';
import type { Loops, RunRound } from '../../background/loops.ts';
import type { Subscriber } from '../../redis/subscriber.ts';
import { type LogPage, readAfter } from './log.ts';

export interface FollowerParts {
  redis: RedisClient;
  subscriber: Subscriber;
  loops: Loops;
  /** Reads again all that `apply` keeps up to date. It is called at the start, and whenever Redis may have changed. */
  reload(): Promise<void>;
  apply(entry: AuditEntry): void;
}

const POLL_MS = 1000;

const timeScript = queueScript<[seconds: string, microseconds: string]>('read-time');

/**
 * Follows the audit log, and applies each entry on this gateway once, in order. Pub/sub only says when to look, so a
 * gateway that was cut off catches up, and nothing depends on the gateway that took a decision.
 */
export class LogFollower {
  readonly #parts: FollowerParts;
  readonly #run: RunRound;
  readonly #startedAt = performance.now();
  readonly #timer = setInterval(() => this.catchUp(), POLL_MS).unref();
  #cursor: string | undefined;
  /** These count the Redis servers that the gateway may have seen: in all, and up to the last successful `reload`. */
  #servers = 1;
  #reloadedFor = 0;
  #reading: Promise<void> = Promise.resolve();
  #nextReading: Promise<void> | undefined;

  constructor(parts: FollowerParts) {
    this.#parts = parts;
    this.#run = parts.loops.watch('read the audit log');
  }

  /** The cursor of the last entry that was applied. It is `undefined` until Redis has been reached. */
  get cursor(): string | undefined {
    return this.#cursor;
  }

  async start(): Promise<void> {
    onNewServer(this.#parts.redis, () => {
      this.#servers++;
      void this.catchUp();
    });
    await this.#parts.subscriber.subscribe(KEYS.log, () => this.catchUp());
    await this.catchUp();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#parts.subscriber.unsubscribe(KEYS.log);
  }

  /** Resolves once all that was logged before the call is applied, or Redis has failed to answer. */
  catchUp(): Promise<void> {
    this.#nextReading ??= this.#reading.then(() => {
      this.#nextReading = undefined;
      this.#reading = this.#run(() => this.#read());
      return this.#reading;
    });
    return this.#nextReading;
  }

  async #read(): Promise<void> {
    const { redis, reload, apply } = this.#parts;
    if (!isReady(redis)) return;
    this.#cursor ??= await this.#cursorAtStart();
    const servers = this.#servers;
    if (this.#reloadedFor !== servers) await reload();
    this.#reloadedFor = servers;
    for (let more = true; more; ) {
      const { rows, hasMore }: LogPage = await this.#readPage(this.#cursor);
      for (const { cursor, entry } of rows) {
        this.#cursor = cursor;
        if (entry) apply(entry);
      }
      more = hasMore;
    }
  }

  async #readPage(after: string): Promise<LogPage> {
    try {
      return await readAfter(this.#parts.redis, after);
    } catch (error) {
      // Sanctions must come into force even while the log cannot be read.
      await this.#parts.reload();
      throw error;
    }
  }

  /** Returns the gateway's start by Redis's clock, since members may have joined rooms before Redis could be reached. */
  async #cursorAtStart(): Promise<string> {
    const [seconds, micros] = (await timeScript(this.#parts.redis)).map(Number);
    return `${Math.floor(seconds * 1000 + micros / 1000 - (performance.now() - this.#startedAt)) - 1}-0`;
  }
}
