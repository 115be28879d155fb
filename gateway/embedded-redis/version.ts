import type { RedisAddress } from '../../shared/redis/address.ts';

/**
 * Says what is wrong with a server's version, or returns `undefined` if it is new enough or unknown. The queue needs
 * commands from Redis 6.2, and rooms on a Cluster need the sharded pub/sub of 7.0.
 */
export function versionFault(version: string | undefined, topology: RedisAddress['topology']): string | undefined {
  const needed = topology === 'cluster' ? '7.0' : '6.2';
  if (!version || version.localeCompare(needed, 'en', { numeric: true }) >= 0) return undefined;
  return `is version ${version}, and hushgate needs ${needed} or later`;
}
