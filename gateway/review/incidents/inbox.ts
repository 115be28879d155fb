/** Lists and counts the open incidents, the most urgent first. */
import type { Incident, IncidentPage, IncidentQuery, IncidentSummary } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { MAX_PAGE_SIZE, MAX_SCANNED } from '../cases/search.ts';
import { formatPosition, type Position, parsePosition, walk } from '../paging.ts';
import { kindOf, LAST_URGENT_SCORE, readIncidents } from './read.ts';

export const walkIncidents = (redis: RedisClient, after: Position | undefined, firstCount: number) =>
  walk(redis, [{ sets: [KEYS.incidents], min: 0, max: Number.MAX_SAFE_INTEGER }], after, firstCount);

export async function listIncidents(
  redis: RedisClient,
  { after, limit, kind }: IncidentQuery,
  scope: RoomScope,
): Promise<IncidentPage> {
  const incidents: Incident[] = [];
  let [scanned, size] = [0, 0];
  let last: Position | undefined;
  for await (const positions of walkIncidents(redis, parsePosition(after), limit + 1)) {
    const ids = positions.map(({ id }) => id).filter((id) => kind === undefined || kindOf(id) === kind);
    const found = new Map((await readIncidents(redis, ids, scope)).map((each) => [each.id, each]));
    for (const position of positions) {
      if (last && (incidents.length === limit || size >= MAX_PAGE_SIZE || scanned++ === MAX_SCANNED))
        return { incidents, next: formatPosition(last) };
      const incident = found.get(position.id);
      if (incident) {
        incidents.push(incident);
        size += JSON.stringify(incident).length;
      }
      last = position;
    }
  }
  return { incidents, next: null };
}

/** For a moderator who is limited to some rooms, this counts no further than one long page. */
export async function summarizeIncidents(redis: RedisClient, scope: RoomScope): Promise<IncidentSummary> {
  if (scope.isLimited) {
    const { incidents } = await listIncidents(redis, { limit: 200 }, scope);
    return { open: incidents.length, urgent: incidents.filter(({ urgent }) => urgent).length };
  }
  const [open, urgent] = await Promise.all([
    redis.zcard(KEYS.incidents),
    redis.zcount(KEYS.incidents, 0, LAST_URGENT_SCORE),
  ]);
  return { open, urgent };
}
