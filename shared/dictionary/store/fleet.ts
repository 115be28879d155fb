import type { RedisClient } from '../../redis/connection.ts';
import type { GatewayStatus } from '../api.ts';
import { GATEWAYS, isAhead, type Mark } from './layout.ts';

export const BEAT_EVERY_MS = 1000;
/** A gateway that has been silent this long no longer counts as live. */
const SILENT_MS = 5000;

export type Heartbeat = Omit<GatewayStatus, 'state' | 'seenAt'> & { stamp: string };
export type Sighting = Heartbeat & { seenAt: number };

// Times are Redis's, so the gateways' clocks need not agree.
const NOW = `local time = redis.call('TIME'); local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const BEAT = `${NOW}
  redis.call('HSET', KEYS[1], ARGV[1], string.format('%.0f %s', now, ARGV[2]))`;

const LIST = `${NOW}
  local all, live = redis.call('HGETALL', KEYS[1]), {}
  for i = 1, #all, 2 do
    if math.abs(now - string.match(all[i + 1], '^%d+')) < ${SILENT_MS} then live[#live + 1] = all[i + 1]
    else redis.pcall('HDEL', KEYS[1], all[i]) end
  end
  return live`;

export const markOf = ({ revision, stamp }: Heartbeat): Mark => ({ revision: revision ?? 0, stamp });

export function statusOf({ stamp, ...gateway }: Sighting, stored: Mark): GatewayStatus {
  if (gateway.revision === null) return { ...gateway, state: 'behind' };
  if (isAhead({ revision: gateway.revision, stamp }, stored)) return { ...gateway, state: 'ahead' };
  return { ...gateway, state: gateway.revision < stored.revision ? 'behind' : 'current' };
}

/** The gateways on one Redis, known by their heartbeats. */
export class Fleet {
  readonly #redis: RedisClient;

  constructor(redis: RedisClient) {
    this.#redis = redis;
  }

  async beat(heartbeat: Heartbeat): Promise<void> {
    await this.#redis.eval(BEAT, 1, GATEWAYS, heartbeat.id, JSON.stringify(heartbeat));
  }

  async leave(id: string): Promise<void> {
    await this.#redis.hdel(GATEWAYS, id);
  }

  /** Oldest first. Read this before the head: the other way round, a gateway may seem to be ahead of it. */
  async live(): Promise<Sighting[]> {
    const lines = (await this.#redis.eval(LIST, 1, GATEWAYS)) as string[];
    return lines
      .map((line): Sighting => ({ ...JSON.parse(line.slice(line.indexOf(' '))), seenAt: Number.parseInt(line, 10) }))
      .sort((a, b) => a.startedAt - b.startedAt);
  }
}
