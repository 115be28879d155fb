/** Reads incidents as one moderator may see them. Every read is bounded, whatever the size of the queue or the incident. */
import { HushgateError } from '../../../shared/errors.ts';
import {
  type Case,
  INCIDENT_KINDS,
  type Incident,
  type IncidentDetail,
  type IncidentKind,
} from '../../../shared/queue/api.ts';
import { URGENCY_STEP } from '../../../shared/queue/incidents/rules.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { RoomScope } from '../../access/room-scope.ts';
import { excerptOf, mostFrequent, variantOf } from '../cases/excerpt.ts';
import { readCases, readInTurn, type StoredCase } from '../cases/read.ts';
import { MAX_PAGE_SIZE } from '../cases/search.ts';
import { type Position, positionsOf } from '../paging.ts';
import { detailOf } from '../users/sender-record.ts';

type IncidentRow =
  | []
  | [
      score: string,
      fields: [firstAt: string, lastAt: string, reports: string | null],
      counts: [cases: number, users: number, rooms: number],
      caseIds: string[],
      rooms: string[],
      users: string[],
      lease: [by: string | null, globs: string | null],
      heldUntil: number | null,
    ];

/** An incident before its cases are read. */
interface Outline extends Omit<Incident, 'worst' | 'severity'> {
  /** Its first cases, the worst first. */
  caseIds: string[];
  senders: IncidentDetail['senders'];
  /** Whether the moderator may see all of it. */
  isWhole: boolean;
}

/** How many of an incident's cases, rooms and senders are read. */
type Sizes = [cases: number, rooms: number, users: number];

const FOR_LIST: Sizes = [5, 5, 0];
/** A claim reads only the start of an incident, so that it is as quick for a large one as for a small one. */
export const FOR_CLAIM: Sizes = [10, 20, 50];
const FOR_DETAIL: Sizes = [200, 200, 1000];
/** A moderator who may see only some rooms of an incident gets figures from this many of its cases. */
const MAX_SIFTED = 2000;
const MAX_REPORTS = 100;

/** `lua/incidents/members.lua` gives an incident up to 999 points, and it is urgent from this many. */
const URGENT_POINTS = 85;
export const LAST_URGENT_SCORE = (1000 - URGENT_POINTS) * URGENCY_STEP - 1;

const readScript = queueScript<IncidentRow[]>('incidents/read');

export const isIncidentId = (id: string): boolean => /^[whrsa][\da-f]{20}$/.test(id);
export const kindOf = (id: string): IncidentKind => INCIDENT_KINDS.find((kind) => kind[0] === id[0]) ?? 'sender';

export const unknownIncident = (id: string) =>
  new HushgateError('not_found', `there is no incident ${JSON.stringify(id)}; its cases may have been decided`);

/** Returns the incidents in the order of `ids`, without those that are gone or outside the scope. */
export async function readIncidents(redis: RedisClient, ids: string[], scope: RoomScope): Promise<Incident[]> {
  const outlines = await readOutlines(redis, ids, FOR_LIST, scope);
  const worstIds = outlines.flatMap(({ caseIds }) => caseIds.slice(0, 1));
  const cases = new Map((await readCases(redis, worstIds)).map((each) => [each.id, each]));
  return outlines.flatMap(({ caseIds, senders: _senders, isWhole: _isWhole, ...outline }) => {
    const worst = cases.get(caseIds[0]);
    return worst ? { ...outline, severity: worst.severity, worst: excerptOf(worst) } : [];
  });
}

/** Returns `undefined` if the incident is gone or outside the scope. */
export async function readIncident(
  redis: RedisClient,
  id: string,
  scope: RoomScope,
  sizes = FOR_DETAIL,
): Promise<IncidentDetail | undefined> {
  const [found] = await readOutlines(redis, [id], sizes, scope);
  if (!found) return undefined;
  const { caseIds, isWhole, ...outline } = found;
  const stored = await readFirstCases(redis, caseIds);
  if (stored.length === 0) return undefined;
  const cases = stored.map((each) => each.case);
  const reported = stored.flatMap(({ reports }) => reports).sort((a, b) => b.weight - a.weight);
  return {
    ...outline,
    reports: isWhole ? outline.reports : new Set(reported.map(({ reporter }) => reporter)).size,
    severity: cases[0].severity,
    worst: await detailOf(redis, stored[0], scope),
    variants: variantsOf(cases),
    messages: cases.map(excerptOf).sort((a, b) => a.at - b.at),
    reported: reported.slice(0, MAX_REPORTS),
  };
}

/** A case can appear twice in a detail, as a message and as a variant, so the cases get half of a page's size. */
async function readFirstCases(redis: RedisClient, ids: string[]): Promise<StoredCase[]> {
  const found: StoredCase[] = [];
  let size = 0;
  for await (const stored of readInTurn(redis, ids)) {
    if (!stored) continue;
    found.push(stored);
    size += JSON.stringify(excerptOf(stored.case)).length;
    if (size >= MAX_PAGE_SIZE / 2) break;
  }
  return found;
}

function variantsOf(cases: Case[]): IncidentDetail['variants'] {
  const variants = new Map<string, IncidentDetail['variants'][number]>();
  for (const each of cases) {
    const variant = variantOf(each.text);
    const { cases: count = 0, example = excerptOf(each) } = variants.get(variant) ?? {};
    variants.set(variant, { variant, cases: count + 1, example });
  }
  return [...variants.values()].sort((a, b) => b.cases - a.cases);
}

async function readOutlines(redis: RedisClient, ids: string[], sizes: Sizes, scope: RoomScope): Promise<Outline[]> {
  const rows = ids.length > 0 ? await readScript(redis, [JSON.stringify([ids, ...sizes])]) : [];
  const outlines = rows.map(async (row, index): Promise<Outline[]> => {
    if (row.length === 0) return [];
    const [score, [firstAt, lastAt, reports], [cases, users, roomCount], caseIds, rooms, senders, lease, heldUntil] =
      row;
    const [by, globs] = lease;
    const id = ids[index];
    const outline: Outline = {
      id,
      kind: kindOf(id),
      cases,
      users,
      rooms: positionsOf(rooms).map(roomCountOf),
      urgent: Number(score) <= LAST_URGENT_SCORE,
      reports: Number(reports),
      firstAt: Number(firstAt),
      lastAt: Number(lastAt),
      heldUntil: heldUntil ?? undefined,
      claimedBy: by ?? undefined,
      caseIds,
      senders: positionsOf(senders).map(({ id: user, score: count }) => ({ user, cases: count })),
      isWhole: true,
    };
    if (!scope.isLimited) {
      // If its claimant can decide only a part of it, the incident still waits for a moderator of all rooms.
      const isPartlyClaimed = globs && new RoomScope(JSON.parse(globs)).filter(outline.rooms).length < roomCount;
      return [isPartlyClaimed ? { ...outline, claimedBy: undefined } : outline];
    }
    const covered = scope.filter(outline.rooms).length;
    if (covered === roomCount) return [outline];
    return covered === 0 && outline.rooms.length === roomCount ? [] : partInScope(redis, outline, sizes, scope);
  });
  return (await Promise.all(outlines)).flat();
}

/** A case with no room is counted under the empty name. */
const roomCountOf = ({ id, score }: Position) => ({ room: id || null, cases: score });

async function partInScope(redis: RedisClient, whole: Outline, sizes: Sizes, scope: RoomScope): Promise<Outline[]> {
  const ids = await redis.zrange(KEYS.incidentCases + whole.id, 0, `${MAX_SIFTED - 1}`);
  const members = ids.length > 0 ? await redis.hmget(KEYS.incident + whole.id, ...ids.map((id) => `c:${id}`)) : [];
  const [rooms, users] = [new Map<string, number>(), new Map<string, number>()];
  const caseIds = ids.filter((_, index) => {
    const [user, room] = members[index]?.split('\t') ?? [];
    if (!room || !scope.covers(room)) return false;
    rooms.set(room, (rooms.get(room) ?? 0) + 1);
    if (user) users.set(user, (users.get(user) ?? 0) + 1);
    return true;
  });
  if (caseIds.length === 0) return [];
  return [
    {
      ...whole,
      cases: caseIds.length,
      users: users.size,
      rooms: mostFrequent(rooms, sizes[1]).map(([room, cases]) => ({ room, cases })),
      caseIds: caseIds.slice(0, sizes[0]),
      senders: mostFrequent(users, sizes[2]).map(([user, cases]) => ({ user, cases })),
      isWhole: false,
    },
  ];
}
