/** Carries out moderators' decisions, on one claimed case or on all waiting cases of a user or a text. */
import { HushgateError } from '../../../shared/errors.ts';
import type { BulkRequest, Case, DecisionAnswer, DecisionRequest, Outcome } from '../../../shared/queue/api.ts';
import { WAITING_SETS } from '../../../shared/queue/bullmq.ts';
import { idPrefixOf, plainText } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { imposeEffect } from '../../../shared/queue/sanctions.ts';
import { type Effect, MAX_SANCTIONS } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readCases, requireStored } from '../cases/read.ts';
import { openRangesOf } from '../cases/search.ts';
import { positionsOf, walk } from '../paging.ts';
import { proposeEffect } from '../proposals/proposals.ts';
import { sanctionFrom, tooManySanctions } from '../sanctions/store.ts';
import { closeCases, type DecisionParts } from './close.ts';

/** One ZSCAN looks at this many members, and one script closes this many cases. Each takes a few milliseconds. */
const SCAN_COUNT = 5000;
const CLOSE_COUNT = 256;

export async function decide(
  parts: DecisionParts,
  id: string,
  request: DecisionRequest,
  by: string,
): Promise<DecisionAnswer> {
  const { lease, decision, note, also } = request;
  const { claimedBy: _by, heldUntil: _until, ...found } = (await requireStored(parts.redis, id)).case;
  const scope = also && (also === 'user' ? { user: senderOf(found, 'also') } : { text: found.text });
  const effects = await requestedEffects(parts.redis, found, request, by);
  const outcome: Outcome = { decision, by, source: 'moderator', at: Date.now(), note };
  await closeCases(parts, { lease }, [{ case: found, outcome, effects }]);
  const others = scope ? await decideAll(parts, { ...scope, decision, note }, by) : 0;
  return { case: { ...found, state: 'decided', outcome }, decided: 1 + others };
}

/** Decides the cases that wait at the start, but not those that somebody has claimed. Returns how many it decided. */
export async function decideAll(
  parts: DecisionParts,
  { user, text, decision, note }: BulkRequest,
  by: string,
): Promise<number> {
  if ((user === undefined) === (text === undefined))
    throw new HushgateError('bad_request', 'give either "user" or "text"');
  const pages = user === undefined ? casesWithText(parts.redis, text ?? '') : casesOfUser(parts.redis, user);
  let decided = 0;
  for await (const cases of pages) {
    const outcome: Outcome = { decision, by, source: 'bulk', at: Date.now(), note };
    const closings = cases.map((each) => ({ case: each, outcome }));
    decided += (await closeCases(parts, 'waiting', closings)).length;
  }
  return decided;
}

async function requestedEffects(
  redis: RedisClient,
  found: Case,
  request: DecisionRequest,
  by: string,
): Promise<Effect[]> {
  const effects: Effect[] = [];
  if (request.allow) {
    if (request.decision !== 'dismiss') throw new HushgateError('bad_request', '"allow" goes only with "dismiss"');
    effects.push(await proposeEffect(redis, found, request.allow, by));
  }
  if (request.sanction) {
    const sanction = { ...sanctionFrom(request.sanction, senderOf(found, 'sanction'), by), caseId: found.id };
    if ((await redis.zcard(KEYS.sanctionEnds)) >= MAX_SANCTIONS) throw tooManySanctions();
    effects.push(imposeEffect(sanction, sanction.until));
  }
  return effects;
}

function senderOf({ user }: Case, field: string): string {
  if (user !== null) return user;
  throw new HushgateError('bad_request', `"${field}" needs a sender, and this message named no user`);
}

async function* casesOfUser(redis: RedisClient, user: string): AsyncGenerator<Case[]> {
  for await (const positions of walk(redis, openRangesOf(user, Date.now() + 1))) {
    const ids = positions.map(({ id }) => id);
    yield await readCases(redis, ids);
  }
}

async function* casesWithText(redis: RedisClient, text: string): AsyncGenerator<Case[]> {
  const [pattern, plain] = [`${idPrefixOf(text)}-*`, plainText(text)];
  for (const set of WAITING_SETS) {
    let cursor = '0';
    do {
      const [next, flat] = await redis.zscan(set, cursor, 'MATCH', pattern, 'COUNT', SCAN_COUNT);
      const ids = positionsOf(flat).map(({ id }) => id);
      // The prefix is only a checksum of the text.
      while (ids.length > 0)
        yield (await readCases(redis, ids.splice(0, CLOSE_COUNT))).filter((each) => plainText(each.text) === plain);
      cursor = next;
    } while (cursor !== '0');
  }
}
