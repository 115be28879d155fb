/**
 * BullMQ's keys and scores. This file and the Lua in `lua/bullmq` are the only code that knows how BullMQ stores a
 * queue. That is not a public interface of BullMQ, so its version is pinned, and `test/review/bullmq.full.test.ts` compares
 * our jobs with its own.
 */
import { key } from '../redis/connection.ts';
import { KEYS } from './keys.ts';

export const REVIEW_QUEUE = 'review';
export const WEBHOOK_QUEUE = 'webhooks';

/** A job is a hash whose key is its queue's prefix followed by its id. */
const queueKeys = (queue: string) => ({
  prefix: key(queue, ''),
  prioritized: key(queue, 'prioritized'),
  wait: key(queue, 'wait'),
  delayed: key(queue, 'delayed'),
  active: key(queue, 'active'),
  reserved: key(queue, 'waiting-children'),
  stalled: key(queue, 'stalled'),
  completed: key(queue, 'completed'),
  failed: key(queue, 'failed'),
  events: key(queue, 'events'),
  marker: key(queue, 'marker'),
  meta: key(queue, 'meta'),
});

const QUEUE = queueKeys(REVIEW_QUEUE);
const WEBHOOKS = queueKeys(WEBHOOK_QUEUE);

/** The sorted set of the waiting cases that workers may take too. */
export const OFFERED_SET = QUEUE.prioritized;
/** The sorted sets that hold the waiting cases, in the order of the queue. */
export const WAITING_SETS = [OFFERED_SET, KEYS.escalated];
/** The sorted set that holds the decided cases, in the order in which they were decided. */
export const DECIDED_SET = QUEUE.completed;

/** BullMQ scores a waiting job as its priority multiplied by this number, plus a counter. */
export const PRIORITY_STEP = 2 ** 32;

/** A completed job with a lower score is scored in seconds. `lua/bullmq/completed.lua` explains the kinds of score. */
const SECONDS_BELOW = 1e11;

/** The values that the Lua in `lua/bullmq` needs. */
export const BULLMQ_CONSTANTS = { queue: QUEUE, webhooks: WEBHOOKS, JOB_NAME: 'case', PRIORITY_STEP, SECONDS_BELOW };
