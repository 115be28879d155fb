import { key, type RedisClient } from '../../shared/redis/connection.ts';
import { loadScript } from '../../shared/redis/script.ts';
import type { RunRound } from '../background/loops.ts';
import type { MetricsParts } from './metrics.ts';
import type { Sample, Stats } from './stats.ts';

const STEP_MS = 5000;
export const HISTORY_MINUTES = 60;
const SAMPLES = key('stats', 'v1');

const addSample = loadScript<null>('gateway/monitoring/add-sample.lua');

type HistoryParts = Pick<MetricsParts, 'loops' | 'traffic' | 'connections' | 'review'> & { redis: RedisClient };

/** The fleet's last hour, kept in Redis for the console's charts. */
export class History {
  readonly #parts: HistoryParts;
  readonly #run: RunRound;
  #timer: NodeJS.Timeout | undefined;

  constructor(parts: HistoryParts) {
    this.#parts = parts;
    this.#run = parts.loops.watch('store statistics');
    this.#scheduleAfter(0);
  }

  async read(minutes: number): Promise<Stats> {
    const samples = await this.#parts.redis.zrangebyscore(SAMPLES, Date.now() - minutes * 60_000, '+inf');
    return { stepMs: STEP_MS, samples: samples.map((json) => JSON.parse(json)) };
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  /** Steps end on the clock's multiples, so that all gateways agree on them. */
  #scheduleAfter(last: number): void {
    const at = (Math.floor(Math.max(last, Date.now()) / STEP_MS) + 1) * STEP_MS;
    this.#timer = setTimeout(() => {
      this.#scheduleAfter(at);
      void this.#run(() => this.#add(at));
    }, at - Date.now()).unref();
  }

  async #add(at: number): Promise<void> {
    const { redis, traffic, connections, review } = this.#parts;
    const own = { ...traffic.takeWindow(), connections: connections.size };
    const queue = await review.queueStatus();
    const sample: Sample = { at, ...own, queueWaiting: queue.waiting, queueAgeMs: queue.oldestAgeMs };
    await addSample(redis, [SAMPLES], [JSON.stringify(sample), at, at - HISTORY_MINUTES * 60_000]);
  }
}
