/**
 * Every case ends here. A single script completes its job, logs the decision and queues the webhook. So a decision
 * either never happened or will reach every gateway, even if the gateway that took it dies.
 */

import type { Case, DecisionEntry, Outcome } from '../../../shared/queue/api.ts';
import { historyOf, indexesOf, type KeptMasks, termsOf } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { priorityOf, rankOf } from '../../../shared/queue/rank.ts';
import { type Effect, queueScript } from '../../../shared/queue/script.ts';
import { restoreStrikeEffects, takeBackStrikeEffects } from '../../../shared/queue/strikes.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { caseKindOf } from '../cases/kinds.ts';
import { type LeaseFault, leaseError } from '../cases/leases.ts';

/** What is needed to close cases. */
export interface DecisionParts {
  redis: RedisClient;
  /** The BullMQ options of a webhook's job, as JSON, if webhooks are on. */
  webhookOptions: string | undefined;
  /** Whether webhooks are also posted for undos. */
  postsUndos: boolean;
  holdTimeoutMs: number;
}

export interface Closing {
  case: Case;
  /** It is absent when a worker completed the job and decided nothing. */
  outcome: Outcome | undefined;
  /** These are applied if, and only if, the case is closed. */
  effects?: Effect[];
}

/**
 * The state that a case must be in to be closed: claimed under a lease, waiting while an operation is still deciding,
 * just waiting, waiting and in no incident, or completed by a worker.
 */
export type ExpectedState = { lease: string } | { operation: string } | 'waiting' | 'routine' | 'completed';

/** One script closes cases until their effects have this many UTF-16 units of JSON. */
const MAX_SCRIPT_SIZE = 256 * 1024;

const closeScript = queueScript<string[] | LeaseFault>('close-cases');

/** Closes the cases that are still in the expected state, and returns their ids. It throws if a lease does not hold. */
export async function closeCases(
  parts: DecisionParts,
  expected: ExpectedState,
  closings: Closing[],
): Promise<string[]> {
  const guard =
    typeof expected === 'string'
      ? [expected, '']
      : 'lease' in expected
        ? ['claimed', expected.lease]
        : ['waiting', expected.operation];
  const closed: string[] = [];
  for (let done = 0; done < closings.length; ) {
    const now = Date.now();
    let rows = '';
    while (done < closings.length && rows.length < MAX_SCRIPT_SIZE)
      rows += `${rows && ','}${rowOf(closings[done++], now, parts)}`;
    const answer = await closeScript(parts.redis, [`[${JSON.stringify([...guard, `${now}`]).slice(1, -1)},[${rows}]]`]);
    if (typeof answer === 'string') throw leaseError(answer, closings[0].case.id);
    closed.push(...answer);
  }
  return closed;
}

const rowOf = (closing: Closing, now: number, parts: DecisionParts): string =>
  JSON.stringify([
    closing.case.id,
    JSON.stringify(closing.outcome ?? null),
    JSON.stringify({ decision: closing.outcome?.decision, note: closing.outcome?.note }),
    effectsOf(closing, now, parts),
  ]);

function effectsOf({ case: found, outcome, effects = [] }: Closing, now: number, parts: DecisionParts): Effect[] {
  return [
    ...indexesOf(found).map((index) => ['ZREM', index, found.id]),
    ...(found.user === null ? [] : [['ZADD', historyOf(found.user, outcome?.decision), `${now / 1000}`, found.id]]),
    ...(outcome ? [logEffect(found, outcome, parts), ...countEffects(found, outcome, 1)] : []),
    ...effects,
  ];
}

/** Reverses `effectsOf` for a case whose decision is undone. A held message gets its whole time again. */
export function reopenEffectsOf(found: Case, outcome: Outcome, by: string, parts: DecisionParts): Effect[] {
  const { id, user, action, severity, at } = found;
  const now = Date.now();
  const rank = `${rankOf(priorityOf(action === 'hold', severity), at)}`;
  const json = JSON.stringify({ ...entryOf(found, outcome), type: 'undo', by, at: now, decidedBy: outcome.by });
  return [
    ...indexesOf(found).map((index) => ['ZADD', index, rank, id]),
    ...(action === 'hold' ? [['ZADD', KEYS.held, `${now + parts.holdTimeoutMs}`, id]] : []),
    ...(user === null ? [] : [['ZREM', historyOf(user, outcome.decision), id]]),
    parts.webhookOptions && parts.postsUndos
      ? ['logAndPost', json, `${now}`, parts.webhookOptions, 'v2']
      : ['log', json, 'v2'],
    ...countEffects(found, outcome, -1),
  ];
}

function entryOf(found: Case & KeptMasks, outcome: Outcome): Omit<DecisionEntry, 'cursor'> {
  const { id, at, schema, state, claimedBy, heldUntil, escalated, outcome: _earlier, ...stored } = found;
  const { keptUntil, restoredText = found.text, timeoutText = found.masked, ...message } = stored;
  // Chat servers show a dismissal's `text`, so it keeps the masks that nobody has judged.
  const text = outcome.decision !== 'dismiss' ? found.text : outcome.source === 'timeout' ? timeoutText : restoredText;
  const texts = text === found.text ? {} : { text, typedText: found.text };
  return { type: 'decision', ...outcome, caseId: id, ...message, ...texts, sentAt: at };
}

function logEffect(found: Case, outcome: Outcome, { webhookOptions }: DecisionParts): Effect {
  const json = JSON.stringify(entryOf(found, outcome));
  return webhookOptions ? ['logAndPost', json, `${outcome.at}`, webhookOptions] : ['log', json];
}

function countEffects(found: Case, { decision, source }: Outcome, change: 1 | -1): Effect[] {
  // A timeout does not show whether a term or a strike was right or wrong.
  if (source === 'timeout' || !caseKindOf(found).isEvidence) return [];
  const counts = KEYS.terms + (decision === 'dismiss' ? 'dismissed' : 'upheld');
  const moveStrike = change === 1 ? takeBackStrikeEffects : restoreStrikeEffects;
  return [
    ...termsOf(found).map((term) => ['ZINCRBY', counts, `${change}`, term]),
    ...(decision === 'dismiss' ? moveStrike(found) : []),
  ];
}
