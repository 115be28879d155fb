/** Finds the waiting cases that a bulk decision covers. */

import { HushgateError } from '../../../shared/errors.ts';
import type { BulkPreview, Case, IncidentDecision, Selection } from '../../../shared/queue/api.ts';
import { WAITING_SETS } from '../../../shared/queue/bullmq.ts';
import { idPrefixOf, plainText } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { excerptOf, mostFrequent, variantOf } from '../cases/excerpt.ts';
import { caseKindOf } from '../cases/kinds.ts';
import { readCases } from '../cases/read.ts';
import { locate, openRangesOf, passesFilter } from '../cases/search.ts';
import { positionsOf, type ScoreRange, walk } from '../paging.ts';

/** One ZSCAN looks at this many members, and one script closes this many cases. Each takes a few milliseconds. */
const SCAN_COUNT = 5000;
const PAGE = 256;
const PREVIEWED_ROOMS = 20;

/** A selection that gives the same cases whenever it is read, except for those that were decided meanwhile. */
export interface FixedSelection extends Selection {
  asOf: number;
  incident?: string;
  except?: IncidentDecision['except'];
}

interface SelectedPage {
  selected: Case[];
  excepted: Case[];
}

export function fixSelection({ user, text, ids, filter, asOf }: Selection): FixedSelection {
  const given = [user, text, ids].filter((each) => each !== undefined).length;
  if (given > 1 || (given === 0 && !filter))
    throw new HushgateError('bad_request', 'give either "user" or "text" or "ids", or a "filter" alone');
  return { user, text, ids, filter, asOf: Math.min(asOf ?? Number.POSITIVE_INFINITY, Date.now()) };
}

/** Reads the selected cases page by page. A case that somebody has claimed is not selected. */
export async function* selectCases(
  redis: RedisClient,
  selection: FixedSelection,
  scope: RoomScope,
): AsyncGenerator<SelectedPage> {
  const { text, filter = {}, asOf, incident } = selection;
  const isExcepted = exceptionsOf(selection);
  const plain = text === undefined ? undefined : plainText(text);
  const isSelected = (each: Case) =>
    each.state === 'waiting' &&
    each.at <= asOf &&
    scope.covers(each.room) &&
    passesFilter(each, filter) &&
    (caseKindOf(each).needs !== 'person' || incident !== undefined) &&
    // An id begins only with a checksum of its text.
    (plain === undefined || plainText(each.text) === plain);
  for await (const ids of candidatesOf(redis, selection)) {
    while (ids.length > 0) {
      const cases = (await readCases(redis, ids.splice(0, PAGE))).filter(isSelected);
      yield { selected: cases.filter((each) => !isExcepted(each)), excepted: cases.filter(isExcepted) };
    }
  }
}

function exceptionsOf({ except = [] }: FixedSelection): (each: Case) => boolean {
  const lists = Array.isArray(except) ? { cases: except, users: except } : except;
  const [cases, users, rooms, variants] = [lists.cases, lists.users, lists.rooms, lists.variants].map(
    (list) => new Set<string | null>(list),
  );
  return ({ id, user, room, text }) =>
    cases.has(id) || users.has(user) || rooms.has(room) || (variants.size > 0 && variants.has(variantOf(text)));
}

async function* candidatesOf(redis: RedisClient, selection: FixedSelection): AsyncGenerator<string[]> {
  if (selection.ids) yield [...new Set(selection.ids)];
  else if (selection.text !== undefined) yield* idsWithText(redis, selection.text);
  else for await (const positions of walk(redis, await rangesOf(redis, selection))) yield positions.map(({ id }) => id);
}

async function rangesOf(redis: RedisClient, { incident, user, filter, asOf }: FixedSelection): Promise<ScoreRange[]> {
  if (incident) return [{ sets: [KEYS.incidentCases + incident], min: 0, max: Number.MAX_SAFE_INTEGER }];
  return user === undefined ? (await locate(redis, filter ?? {})).ranges : openRangesOf(user, asOf + 1);
}

async function* idsWithText(redis: RedisClient, text: string): AsyncGenerator<string[]> {
  // A scan may give a member twice.
  const seen = new Set<string>();
  for (const set of WAITING_SETS) {
    let cursor = '0';
    do {
      const [next, flat] = await redis.zscan(set, cursor, 'MATCH', `${idPrefixOf(text)}-*`, 'COUNT', SCAN_COUNT);
      yield positionsOf(flat).flatMap(({ id }) => (seen.size < seen.add(id).size ? id : []));
      cursor = next;
    } while (cursor !== '0');
  }
}

/** Says what a bulk decision would cover together with the `included` cases, and changes nothing. */
export async function previewSelection(
  redis: RedisClient,
  selection: FixedSelection,
  scope: RoomScope,
  included: Case[] = [],
): Promise<BulkPreview> {
  const users = new Set<string>();
  const rooms = new Map<string | null, number>();
  let [cases, held] = [0, 0];
  let worst: Case | undefined;
  const count = (page: Case[]) => {
    for (const each of page) {
      cases++;
      if (each.action === 'hold') held++;
      if (each.user !== null) users.add(each.user);
      rooms.set(each.room, (rooms.get(each.room) ?? 0) + 1);
      if (!worst || gravityOf(each) > gravityOf(worst)) worst = each;
    }
  };
  count(included);
  for await (const { selected } of selectCases(redis, selection, scope)) count(selected);
  return {
    cases,
    users: users.size,
    held,
    rooms: mostFrequent(rooms, PREVIEWED_ROOMS).map(([room, count]) => ({ room, cases: count })),
    worst: worst ? excerptOf(worst) : null,
    asOf: selection.asOf,
  };
}

/** Of two equally severe messages, the held one is the worse, because a dismissal would deliver it. */
const gravityOf = ({ severity, action }: Case): number => 2 * severity + Number(action === 'hold');
