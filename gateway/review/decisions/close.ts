/**
 * The one way in which a case ends. A single script completes its job, logs the decision and queues the webhook, so a
 * decision either never happened or will reach every gateway, whatever becomes of the one that took it.
 */

import type { Case, DecisionEntry, Outcome } from '../../../shared/queue/api.ts';
import { CLOSED_BELOW, closedScoreOf, historyOf, indexesOf, termsOf } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { type Step, script } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { type LeaseFault, leaseError } from '../cases/leases.ts';

export interface Desk {
  redis: RedisClient;
  /** The BullMQ options of a webhook's job, as JSON, if webhooks are on. */
  webhookOptions: string | undefined;
}

export interface Closing {
  case: Case;
  /** Absent when a worker consumed the case and decided nothing. */
  outcome: Outcome | undefined;
  /** What else happens if, and only if, the case is closed. */
  steps?: Step[];
}

/** Where a case must be for it to be closed. One that is no longer there is left alone. */
export type Whence = { lease: string } | 'waiting' | 'completed';

/** A retry finds the job itself for as long as it is kept. This covers a job that is erased or removed sooner. */
export const RETRY_WINDOW_SECONDS = 86_400;

const CLOSE = script<number | LeaseFault>(`
  local whence, lease, now, score, closings = unpack(cjson.decode(ARGV[1]))
  local closed = 0
  for _, closing in ipairs(closings) do
    local id, outcome, returned, effects = unpack(closing)
    local job, found = queue.prefix .. id, true
    if whence == 'lease' then
      local fault = leaseFault(id, lease)
      if fault then return fault end
      leaveActive(id)
    elseif whence == 'waiting' then
      found = leaveWaiting(id)
    else
      found = tonumber(call('ZSCORE', queue.completed, id) or 0) > ${CLOSED_BELOW}
    end
    if found then call('ZADD', queue.completed, score, id) end
    if found and call('HSETNX', job, 'outcome', outcome) == 1 then
      if whence ~= 'completed' then
        call('HSET', job, 'returnvalue', returned, 'finishedOn', now)
        emit('completed', id, 'returnvalue', returned, 'prev', 'active')
      end
      call('SET', keys.closed .. id, '', 'EX', ${RETRY_WINDOW_SECONDS})
      call('ZREM', keys.held, id)
      run(effects)
      closed = closed + 1
    end
  end
  return closed`);

/** Gives how many it closed. Throws if a lease does not hold. */
export async function close({ redis, webhookOptions }: Desk, whence: Whence, closings: Closing[]): Promise<number> {
  if (closings.length === 0) return 0;
  const now = Date.now();
  const score = `${closedScoreOf(now)}`;
  const rows = closings.map(({ case: found, outcome, steps = [] }) => [
    found.id,
    JSON.stringify(outcome ?? null),
    JSON.stringify({ decision: outcome?.decision, note: outcome?.note }),
    [
      ...indexesOf(found).map((index) => ['ZREM', index, found.id]),
      ...(found.user === null ? [] : [['ZADD', historyOf(found.user, outcome?.decision), score, found.id]]),
      ...(outcome ? [logStep(found, outcome, webhookOptions), ...countSteps(found, outcome)] : []),
      ...steps,
    ],
  ]);
  const guard = typeof whence === 'string' ? [whence, ''] : ['lease', whence.lease];
  const answer = await CLOSE(redis, [JSON.stringify([...guard, `${now}`, score, rows])]);
  if (typeof answer === 'string') throw leaseError(answer, closings[0].case.id);
  return answer;
}

function logStep(found: Case, outcome: Outcome, webhookOptions: string | undefined): Step {
  const { id, messageId, user, room, text, masked, action, severity, hits, revision, published, at, meta } = found;
  const message = {
    messageId,
    user,
    room,
    text,
    masked,
    action,
    severity,
    hits,
    revision,
    published,
    sentAt: at,
    meta,
  };
  const entry: Omit<DecisionEntry, 'cursor'> = { type: 'decision', ...outcome, caseId: id, ...message };
  const json = JSON.stringify(entry);
  return webhookOptions ? ['logAndPost', json, `${outcome.at}`, webhookOptions] : ['log', json];
}

function countSteps(found: Case, { decision, source }: Outcome): Step[] {
  // Running out of time says nothing about a term.
  if (source === 'timeout') return [];
  const counts = KEYS.terms + (decision === 'dismiss' ? 'dismissed' : 'upheld');
  return termsOf(found).map((term) => ['ZINCRBY', counts, '1', term]);
}
