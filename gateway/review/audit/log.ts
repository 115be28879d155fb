/**
 * The audit log: a Redis stream, written by the same script as the change that an entry records. It is also how a
 * change reaches gateways and chat servers, each of which reads on from the last entry that it saw.
 */
import { HushgateError } from '../../../shared/errors.ts';
import type { AuditEntry, AuditFilter, AuditPage, AuditQuery } from '../../../shared/queue/api.ts';
import { withWorstHits } from '../../../shared/queue/case-hits.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

/** A page of the API ends once its entries have this many UTF-16 units of JSON. */
const MAX_PAGE_SIZE = 512 * 1024;
/** A filtered page looks at this many entries at most, and then answers with what it has. */
const MAX_SCANNED = 5000;

/** `entry` is absent if a later release wrote it in a format that this one does not know. */
interface LogRow {
  cursor: string;
  entry: AuditEntry | undefined;
}

export interface LogPage {
  rows: LogRow[];
  hasMore: boolean;
}

const readScript = queueScript<[entries: [cursor: string, fields: string[]][], hasMore: 0 | 1]>('read-log');

/** A cursor is a stream id: milliseconds, and a count within them. */
export function checkCursor(after: string): string {
  if (/^\d{1,15}(-\d{1,15})?$/.test(after)) return after.includes('-') ? after : `${after}-0`;
  throw new HushgateError('bad_request', '"after" must be the "cursor" of an earlier entry, or "0" for the start');
}

export function isLater(cursor: string, than: string): boolean {
  const [[ms, count], [otherMs, otherCount]] = [cursor, than].map((each) => each.split('-').map(Number));
  return ms > otherMs || (ms === otherMs && count > otherCount);
}

function rowOf([cursor, [format, json]]: [string, string[]]): LogRow {
  if (format !== 'v1' && format !== 'v2') return { cursor, entry: undefined };
  const entry: AuditEntry = { ...JSON.parse(json), cursor };
  return { cursor, entry: 'hits' in entry ? withWorstHits(entry) : entry };
}

async function readPage(
  redis: RedisClient,
  command: 'XRANGE' | 'XREVRANGE',
  start: string | number,
  end: string | number,
): Promise<LogPage> {
  const [entries, hasMore] = await readScript(redis, [command, start, end]);
  return { rows: entries.map(rowOf), hasMore: hasMore === 1 };
}

/** Reads the next page of rows, oldest first. */
export const readAfter = (redis: RedisClient, cursor: string, end = '+'): Promise<LogPage> =>
  readPage(redis, 'XRANGE', `(${cursor}`, end);

export const readEntry = async (redis: RedisClient, cursor: string): Promise<AuditEntry | undefined> =>
  (await readPage(redis, 'XRANGE', cursor, cursor)).rows[0]?.entry;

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
  for (let scanned = 0, size = 0; scanned < MAX_SCANNED && last !== '0-0'; ) {
    const start = last ? `(${last}` : (filter.to ?? '+');
    const { rows, hasMore } = await readPage(redis, 'XREVRANGE', start, filter.from ?? '-');
    scanned += rows.length;
    for (const { cursor, entry } of rows) {
      if (entries.length === limit || size >= MAX_PAGE_SIZE) return { entries, next: last ?? null };
      last = cursor;
      if (!matches(entry, filter) || !maySee(entry)) continue;
      entries.push(entry);
      size += JSON.stringify(entry).length;
    }
    if (!hasMore) return { entries, next: null };
  }
  return { entries, next: last === '0-0' ? null : (last ?? null) };
}

/** Reads every matching entry that the log holds at the start, oldest first, a page at a time. */
export async function* scanEntries(redis: RedisClient, filter: AuditFilter): AsyncGenerator<AuditEntry[]> {
  const [newest] = await redis.xrevrange(KEYS.log, filter.to ?? '+', '-', 'COUNT', 1);
  for (let start = `${filter.from ?? '-'}`; newest; ) {
    const { rows, hasMore } = await readPage(redis, 'XRANGE', start, newest[0]);
    yield rows.map(({ entry }) => entry).filter((entry) => matches(entry, filter));
    if (!hasMore) return;
    start = `(${rows[rows.length - 1].cursor}`;
  }
}
