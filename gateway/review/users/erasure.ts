import type { Erasure } from '../../../shared/queue/api.ts';
import { CASE_ID_GLOB, type CaseExtra } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { applyEffects, queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { scanEntries } from '../audit/log.ts';
import { deleteCases } from '../cases/removal.ts';
import { historiesOf } from '../cases/search.ts';
import { forgetSenderEffects } from '../figures/figures.ts';
import { walk } from '../paging.ts';
import { eraseReportsOf } from '../reports/reporters.ts';

const findInContextScript = queueScript<[cursor: string, found: [job: string, extra: string][]]>('find-in-context');
const rewriteContextScript = queueScript<number>('rewrite-context');

/**
 * Deletes a user's cases, the decisions on them, and their messages in other cases' context. A sanction stays, or
 * asking for erasure would lift a ban. If it is cut short, running it again finishes it.
 */
export async function eraseUser(redis: RedisClient, user: string, by: string): Promise<Erasure> {
  // The erasure is logged first, so that gateways stop putting the user's messages into new cases. Deleting comes
  // before writing because a Redis that is out of memory lets a script go on once it has changed anything.
  const entry = JSON.stringify({ type: 'erasure', user, by, at: Date.now() });
  await applyEffects(redis, [
    ['DEL', KEYS.autoMute + user, KEYS.strikes + user],
    ['HDEL', KEYS.pendingBans, user],
    ['log', entry],
    ['DEL', KEYS.pastSanctions + user],
    ...forgetSenderEffects(user),
  ]);

  const erased = { cases: 0, auditEntries: 0 };
  // Undecided cases go first, so that a case which is decided meanwhile is still found in the history.
  const sets = [KEYS.user + user, ...historiesOf(user)];
  const ranges = sets.map((set) => ({ sets: [set], min: 0, max: Number.MAX_SAFE_INTEGER }));
  for await (const positions of walk(redis, ranges)) {
    const ids = positions.map(({ id }) => id);
    erased.cases += await deleteCases(redis, ids, 'erase');
  }
  await redis.del(historiesOf(user));
  for (const type of ['decision', 'undo'] as const)
    for await (const entries of scanEntries(redis, { type, user }))
      if (entries.length > 0) erased.auditEntries += await redis.xdel(KEYS.log, ...entries.map(({ cursor }) => cursor));
  await eraseReportsOf(redis, user);
  await eraseFromContext(redis, user);
  return erased;
}

async function eraseFromContext(redis: RedisClient, user: string): Promise<void> {
  for (let cursor = '0'; ; ) {
    const [next, found] = await findInContextScript(redis, [cursor, CASE_ID_GLOB, `[${JSON.stringify(user)},`]);
    const rewrites = found.flatMap(([job, json]) => {
      const extra: CaseExtra = JSON.parse(json);
      return [job, json, JSON.stringify({ ...extra, context: extra.context.filter(([sender]) => sender !== user) })];
    });
    // If another erasure has changed one of these cases meanwhile, they are read again.
    if (rewrites.length > 0 && (await rewriteContextScript(redis, rewrites)) > 0) continue;
    if (next === '0') return;
    cursor = next;
  }
}
