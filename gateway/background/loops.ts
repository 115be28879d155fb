import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { isReady, type RedisClient } from '../../shared/redis/connection.ts';

/** Runs one round of a loop, and records how it ended. It never rejects. */
export type RunRound = (round: () => Promise<unknown>) => Promise<void>;

interface LoopState {
  /** What the loop does, in words that can follow "Cannot". */
  task: string;
  failuresInARow: number;
  cause: string;
  loggedAt: number;
}

/** A single failure is normal, for instance during a failover. */
const FAILURES_TO_REPORT = 2;
const LOG_AGAIN_MS = 60_000;
const MAX_CAUSE_LENGTH = 500;

/**
 * Watches all the work that a gateway does in the background. Nobody waits for that work, so nobody would get its
 * errors. A loop that keeps failing is therefore reported in the log, in `status` and in the metrics.
 */
export class Loops {
  readonly #log: Log;
  readonly #redis: RedisClient;
  readonly #states: LoopState[] = [];
  #stopped = false;

  constructor(log: Log, redis: RedisClient) {
    this.#log = log;
    this.#redis = redis;
  }

  /** Lists every loop. `cause` is present while the loop keeps failing. */
  list(): { task: string; cause: string | undefined }[] {
    return this.#states.map(({ task, cause, failuresInARow }) => ({
      task,
      cause: failuresInARow >= FAILURES_TO_REPORT ? cause : undefined,
    }));
  }

  /** Says in one sentence each what keeps failing. */
  warnings(): string[] {
    return this.list().flatMap(({ task, cause }) => (cause === undefined ? [] : `cannot ${task}: ${cause}`));
  }

  /**
   * Registers a loop that chooses its own times. While Redis is out of reach, the failures of a loop that needs it are
   * not counted, because the outage is reported by itself.
   */
  watch(task: string, { needsRedis = true } = {}): RunRound {
    const state: LoopState = { task, failuresInARow: 0, cause: '', loggedAt: Number.NEGATIVE_INFINITY };
    this.#states.push(state);
    return async (round) => {
      try {
        await round();
        this.#noteSuccess(state);
      } catch (error) {
        if (!needsRedis || isReady(this.#redis)) this.#noteFailure(state, messageOf(error));
      }
    };
  }

  /**
   * Runs `round` now and then on a timer, one run at a time, while Redis is ready. Returns a function that stops the
   * timer. That function does not wait for a round, so a round must be able to end safely at any point.
   */
  repeat(task: string, everyMs: number, round: () => Promise<unknown>): () => void {
    const run = this.watch(task);
    let running = false;
    const start = async () => {
      if (running || !isReady(this.#redis)) return;
      running = true;
      await run(round);
      running = false;
    };
    const timer = setInterval(start, everyMs).unref();
    void start();
    return () => clearInterval(timer);
  }

  /** Call it when the gateway starts to stop, since rounds that are cut short then fail. */
  silence(): void {
    this.#stopped = true;
  }

  #noteSuccess(state: LoopState): void {
    if (state.failuresInARow >= FAILURES_TO_REPORT) this.#log.info(`Able to ${state.task} again`);
    state.failuresInARow = 0;
  }

  #noteFailure(state: LoopState, cause: string): void {
    const now = performance.now();
    state.cause = cause.slice(0, MAX_CAUSE_LENGTH);
    if (++state.failuresInARow < FAILURES_TO_REPORT || this.#stopped) return;
    if (state.failuresInARow > FAILURES_TO_REPORT && now - state.loggedAt < LOG_AGAIN_MS) return;
    state.loggedAt = now;
    this.#log.warn({ cause: state.cause }, `Cannot ${state.task}; trying again`);
  }
}
