import type { RedisClient } from '../../redis/connection.ts';
import { loadScript } from '../../redis/script.ts';
import type { GatewayStatus } from '../api.ts';
import { GATEWAYS, isAhead, type RevisionId } from './layout.ts';

export const BEAT_EVERY_MS = 1000;
/** A gateway that has been silent this long no longer counts as live. */
const SILENT_MS = 5000;

export type HeartbeatReport = Omit<GatewayStatus, 'state' | 'seenAt'> & {
  stamp: string;
  /** The newest stored format that the gateway can read. Version 0.1 does not report it. */
  format?: 2;
};
export type SeenGateway = HeartbeatReport & { seenAt: number };

const writeHeartbeat = loadScript<null>('shared/dictionary/store/lua/write-heartbeat.lua');
const listGateways = loadScript<string[]>('shared/dictionary/store/lua/list-gateways.lua', { SILENT_MS });

export const revisionIdOf = ({ revision, stamp }: HeartbeatReport): RevisionId => ({ revision: revision ?? 0, stamp });

export function statusOf({ stamp, ...gateway }: SeenGateway, stored: RevisionId): GatewayStatus {
  if (gateway.revision === null) return { ...gateway, state: 'behind' };
  if (isAhead({ revision: gateway.revision, stamp }, stored)) return { ...gateway, state: 'ahead' };
  return { ...gateway, state: gateway.revision < stored.revision ? 'behind' : 'current' };
}

/** Tracks the gateways that share one Redis, through their heartbeats. */
export class Fleet {
  readonly #redis: RedisClient;

  constructor(redis: RedisClient) {
    this.#redis = redis;
  }

  async beat(heartbeat: HeartbeatReport): Promise<void> {
    await writeHeartbeat(this.#redis, [GATEWAYS], [heartbeat.id, JSON.stringify(heartbeat)]);
  }

  async leave(id: string): Promise<void> {
    await this.#redis.hdel(GATEWAYS, id);
  }

  /**
   * Returns the live gateways, oldest first. Call it before reading the head, or a gateway may wrongly seem ahead of
   * Redis.
   */
  async live(): Promise<SeenGateway[]> {
    const lines = await listGateways(this.#redis, [GATEWAYS]);
    return lines
      .map((line): SeenGateway => ({ ...JSON.parse(line.slice(line.indexOf(' '))), seenAt: Number.parseInt(line, 10) }))
      .sort((a, b) => a.startedAt - b.startedAt);
  }
}
