import type { RedisClient } from '../../redis/connection.ts';
import { loadScript } from '../../redis/script.ts';
import type { GatewayStatus } from '../api.ts';
import { GATEWAYS, isAhead, type Mark } from './layout.ts';

export const BEAT_EVERY_MS = 1000;
/** A gateway that has been silent this long no longer counts as live. */
const SILENT_MS = 5000;

export type Heartbeat = Omit<GatewayStatus, 'state' | 'seenAt'> & { stamp: string };
export type Sighting = Heartbeat & { seenAt: number };

const writeHeartbeat = loadScript<null>('shared/dictionary/store/lua/write-heartbeat.lua');
const listGateways = loadScript<string[]>('shared/dictionary/store/lua/list-gateways.lua', { SILENT_MS });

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
    await writeHeartbeat(this.#redis, [GATEWAYS], [heartbeat.id, JSON.stringify(heartbeat)]);
  }

  async leave(id: string): Promise<void> {
    await this.#redis.hdel(GATEWAYS, id);
  }

  /** Oldest first. Read this before the head: the other way round, a gateway may seem to be ahead of it. */
  async live(): Promise<Sighting[]> {
    const lines = await listGateways(this.#redis, [GATEWAYS]);
    return lines
      .map((line): Sighting => ({ ...JSON.parse(line.slice(line.indexOf(' '))), seenAt: Number.parseInt(line, 10) }))
      .sort((a, b) => a.startedAt - b.startedAt);
  }
}
