import { key, type RedisClient } from '../../shared/redis/connection.ts';
import type { MetricsParts } from './metrics.ts';
import type { Sample, Stats } from './stats.ts';

const STEP_MS = 5000;
export const HISTORY_MINUTES = 60;
const SAMPLES = key('stats', 'v1');

// Merges one gateway's sample into the fleet's for the same step.
const ADD = `
  local sample, at = cjson.decode(ARGV[1]), ARGV[2]
  local summed = { messages = true, hits = true, connections = true }
  for _, json in ipairs(redis.call('ZRANGEBYSCORE', KEYS[1], at, at)) do
    for name, value in pairs(cjson.decode(json)) do
      sample[name] = summed[name] and value + (sample[name] or 0) or math.max(value, sample[name] or 0)
    end
    redis.call('ZREM', KEYS[1], json)
  end
  redis.call('ZADD', KEYS[1], at, cjson.encode(sample))
  redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[3])`;

type HistoryParts = Pick<MetricsParts, 'traffic' | 'connections' | 'review'> & { redis: RedisClient };

/** The fleet's last hour, kept in Redis for the console's charts. */
export class History {
  readonly #parts: HistoryParts;
  #timer: NodeJS.Timeout | undefined;

  constructor(parts: HistoryParts) {
    this.#parts = parts;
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
      // A step that Redis did not take is a gap in a chart, and the outage is logged elsewhere.
      this.#add(at).catch(() => {});
    }, at - Date.now()).unref();
  }

  async #add(at: number): Promise<void> {
    const { redis, traffic, connections, review } = this.#parts;
    const own = { ...traffic.takeWindow(), connections: connections.size };
    const queue = await review.queueStatus();
    const sample: Sample = { at, ...own, queueWaiting: queue.waiting, queueAgeMs: queue.oldestAgeMs };
    await redis.eval(ADD, 1, SAMPLES, JSON.stringify(sample), at, at - HISTORY_MINUTES * 60_000);
  }
}
