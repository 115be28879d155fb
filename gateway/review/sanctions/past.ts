import type { AuditEntry, SenderRecord } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

const LISTED = 10;

/** Returns the user's sanctions that have ended or were lifted or replaced. A user with none gets no such field. */
export async function pastSanctionsOf(redis: RedisClient, user: string): Promise<Pick<SenderRecord, 'pastSanctions'>> {
  const past: NonNullable<SenderRecord['pastSanctions']> = [];
  // The entries come newest first. For each kind, this holds the time of the entry that followed the one being read.
  const nextAt = new Map<string, number>();
  const seen = new Set<string>();
  for (const json of await redis.lrange(KEYS.pastSanctions + user, 0, -1)) {
    const entry: AuditEntry = JSON.parse(json);
    if (entry.type !== 'sanction' && entry.type !== 'lift') continue;
    const endedAt = nextAt.get(entry.kind);
    nextAt.set(entry.kind, entry.at);
    // An undo can bring a sanction back, which is then logged twice.
    if (entry.type === 'lift' || seen.size === seen.add(json).size) continue;
    const { type: _type, ...sanction } = entry;
    if (endedAt !== undefined && endedAt < sanction.until) past.push({ ...sanction, liftedAt: endedAt });
    else if (sanction.until <= Date.now()) past.push(sanction);
  }
  return past.length > 0 ? { pastSanctions: past.slice(0, LISTED) } : {};
}
