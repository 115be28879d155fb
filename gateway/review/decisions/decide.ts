/** What moderators decide: one case under its lease, or a whole spam wave. */
import { HushgateError } from '../../../shared/errors.ts';
import type { BulkRequest, Case, DecisionAnswer, DecisionRequest, Outcome } from '../../../shared/queue/api.ts';
import { idPrefixOf, plainText } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { placesOf, walk } from '../../../shared/queue/places.ts';
import { imposeStep, sanctionFrom, tooManySanctions } from '../../../shared/queue/sanctions.ts';
import { MAX_SANCTIONS, type Step } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readCases, requireStored } from '../cases/read.ts';
import { openStretchesOf, WAITING_SETS } from '../cases/search.ts';
import { proposeStep } from '../proposals/proposals.ts';
import { close, type Desk } from './close.ts';

/** Members that one ZSCAN looks at, and cases that one script closes: each a few milliseconds of Redis. */
const SCAN_COUNT = 5000;
const CLOSE_COUNT = 256;

export async function decide(desk: Desk, id: string, request: DecisionRequest, by: string): Promise<DecisionAnswer> {
  const { lease, decision, note, also } = request;
  const { claimedBy: _by, heldUntil: _until, ...found } = (await requireStored(desk.redis, id)).case;
  const wave = also && (also === 'user' ? { user: senderOf(found, 'also') } : { text: found.text });
  const steps = await sideSteps(desk.redis, found, request, by);
  const outcome: Outcome = { decision, by, source: 'moderator', at: Date.now(), note };
  await close(desk, { lease }, [{ case: found, outcome, steps }]);
  const others = wave ? await decideAll(desk, { ...wave, decision, note }, by) : 0;
  return { case: { ...found, state: 'decided', outcome }, decided: 1 + others };
}

/** Covers the cases that wait at the start. Those that somebody has claimed are theirs. Gives how many it decided. */
export async function decideAll(desk: Desk, { user, text, decision, note }: BulkRequest, by: string): Promise<number> {
  if ((user === undefined) === (text === undefined))
    throw new HushgateError('bad_request', 'give either "user" or "text"');
  const wave = user === undefined ? casesWithText(desk.redis, text ?? '') : casesOfUser(desk.redis, user);
  let decided = 0;
  for await (const cases of wave) {
    const outcome: Outcome = { decision, by, source: 'bulk', at: Date.now(), note };
    const closings = cases.map((each) => ({ case: each, outcome }));
    decided += await close(desk, 'waiting', closings);
  }
  return decided;
}

async function sideSteps(redis: RedisClient, found: Case, request: DecisionRequest, by: string): Promise<Step[]> {
  const steps: Step[] = [];
  if (request.allow) {
    if (request.decision !== 'dismiss') throw new HushgateError('bad_request', '"allow" goes only with "dismiss"');
    steps.push(await proposeStep(redis, found, request.allow, by));
  }
  if (request.sanction) {
    const sanction = { ...sanctionFrom(request.sanction, senderOf(found, 'sanction'), by), caseId: found.id };
    if ((await redis.zcard(KEYS.sanctionEnds)) >= MAX_SANCTIONS) throw tooManySanctions();
    steps.push(imposeStep(sanction, sanction.until));
  }
  return steps;
}

function senderOf({ user }: Case, field: string): string {
  if (user !== null) return user;
  throw new HushgateError('bad_request', `"${field}" needs a sender, and this message named no user`);
}

async function* casesOfUser(redis: RedisClient, user: string): AsyncGenerator<Case[]> {
  for await (const places of walk(redis, openStretchesOf(user, Date.now() + 1))) {
    const ids = places.map(({ id }) => id);
    yield await readCases(redis, ids);
  }
}

async function* casesWithText(redis: RedisClient, text: string): AsyncGenerator<Case[]> {
  const [pattern, plain] = [`${idPrefixOf(text)}-*`, plainText(text)];
  for (const set of WAITING_SETS) {
    let cursor = '0';
    do {
      const [next, flat] = await redis.zscan(set, cursor, 'MATCH', pattern, 'COUNT', SCAN_COUNT);
      const ids = placesOf(flat).map(({ id }) => id);
      // The prefix is only a checksum of the text.
      while (ids.length > 0)
        yield (await readCases(redis, ids.splice(0, CLOSE_COUNT))).filter((each) => plainText(each.text) === plain);
      cursor = next;
    } while (cursor !== '0');
  }
}
