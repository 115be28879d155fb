/**
 * The audit log: a Redis stream, written by the same script as the change that an entry records. It is also how a
 * change reaches gateways and chat servers, each of which reads on from the last entry that it saw.
 */
import { HushgateError } from '../../../shared/errors.ts';
import type { AuditEntry, AuditFilter, AuditPage, AuditQuery } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

export const LOG_PAGE = 200;
/** A filtered page looks at this many entries at most, and then answers with what it has. */
const MAX_SCANNED = 5000;

/** `entry` is absent if a later release wrote it in a format that this one does not know. */
export interface LogRow {
  cursor: string;
  entry: AuditEntry | undefined;
}

/** A cursor is a stream id: milliseconds, and a count within them. */
export function checkCursor(after: string): string {
  if (/^\d{1,15}(-\d{1,15})?$/.test(after)) return after.includes('-') ? after : `${after}-0`;
  throw new HushgateError('bad_request', '"after" must be the "cursor" of an earlier entry, or "0" for the start');
}

export function isLater(cursor: string, than: string): boolean {
  const [[ms, count], [otherMs, otherCount]] = [cursor, than].map((each) => each.split('-').map(Number));
  return ms > otherMs || (ms === otherMs && count > otherCount);
}

export const rowsOf = (stored: [string, string[]][]): LogRow[] =>
  stored.map(([cursor, [format, json]]) => ({
    cursor,
    entry: format === 'v1' || format === 'v2' ? { ...JSON.parse(json), cursor } : undefined,
  }));

/** Reads the next page of rows, oldest first. */
export const readAfter = async (redis: RedisClient, cursor: string, end = '+'): Promise<LogRow[]> =>
  rowsOf(await redis.xrange(KEYS.log, `(${cursor}`, end, 'COUNT', LOG_PAGE));

export const readEntry = async (redis: RedisClient, cursor: string): Promise<AuditEntry | undefined> =>
  rowsOf(await redis.xrange(KEYS.log, cursor, cursor))[0]?.entry;

function matches(entry: AuditEntry | undefined, { type, decision, user, by }: AuditFilter): entry is AuditEntry {
  return (
    entry !== undefined &&
    (type === undefined || entry.type === type) &&
    (by === undefined || entry.by === by) &&
    (user === undefined || ('user' in entry && entry.user === user)) &&
    (decision === undefined || ('decision' in entry && entry.decision === decision))
  );
}

/** Lists one page of entries, newest first. */
export async function listEntries(
  redis: RedisClient,
  { after, limit, ...filter }: AuditQuery,
  maySee: (entry: AuditEntry) => boolean,
): Promise<AuditPage> {
  const entries: AuditEntry[] = [];
  let last = after === undefined ? undefined : checkCursor(after);
  for (let scanned = 0; scanned < MAX_SCANNED && last !== '0-0'; scanned += LOG_PAGE) {
    const start = last ? `(${last}` : (filter.to ?? '+');
    const rows = rowsOf(await redis.xrevrange(KEYS.log, start, filter.from ?? '-', 'COUNT', LOG_PAGE));
    for (const { cursor, entry } of rows) {
      if (entries.length === limit) return { entries, next: last ?? null };
      if (matches(entry, filter) && maySee(entry)) entries.push(entry);
      last = cursor;
    }
    if (rows.length < LOG_PAGE) return { entries, next: null };
  }
  return { entries, next: last === '0-0' ? null : (last ?? null) };
}

/** Reads every matching entry that the log holds at the start, oldest first, a page at a time. */
export async function* scanEntries(redis: RedisClient, filter: AuditFilter): AsyncGenerator<AuditEntry[]> {
  const [newest] = await redis.xrevrange(KEYS.log, filter.to ?? '+', '-', 'COUNT', 1);
  for (let start = `${filter.from ?? '-'}`; newest; ) {
    const rows = rowsOf(await redis.xrange(KEYS.log, start, newest[0], 'COUNT', LOG_PAGE));
    yield rows.map(({ entry }) => entry).filter((entry) => matches(entry, filter));
    if (rows.length < LOG_PAGE) return;
    start = `(${rows[LOG_PAGE - 1].cursor}`;
  }
}
