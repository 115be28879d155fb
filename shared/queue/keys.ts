/** Where review lives in Redis. */
import { key } from '../redis/connection.ts';

export const REVIEW_QUEUE = 'review';
export const WEBHOOK_QUEUE = 'webhooks';

/** BullMQ's own keys. A job is a hash at its queue's prefix plus its id. */
const queueKeys = (queue: string) => ({
  prefix: key(queue, ''),
  prioritized: key(queue, 'prioritized'),
  wait: key(queue, 'wait'),
  delayed: key(queue, 'delayed'),
  active: key(queue, 'active'),
  stalled: key(queue, 'stalled'),
  completed: key(queue, 'completed'),
  failed: key(queue, 'failed'),
  events: key(queue, 'events'),
  marker: key(queue, 'marker'),
  meta: key(queue, 'meta'),
});

export const QUEUE = queueKeys(REVIEW_QUEUE);
export const WEBHOOKS = queueKeys(WEBHOOK_QUEUE);

/** The 1 is the version of this layout. Names come last in a key, so no name can spell another kind of key. */
const own = (name: string) => key('cases', 1, name);

export const KEYS = {
  /** Plus a journal segment's name: how many of its bytes are in the queue. */
  shipped: own('shipped:'),
  /** Plus a case's id: it is over, so a late retry of its message makes no new one. */
  closed: own('closed:'),
  /** Plus a name: sorted sets of the undecided cases, by rank. */
  user: own('user:'),
  room: own('room:'),
  category: own('category:'),
  /** Cases that wait for a moderator and are no longer offered to workers, scored as in the queue. */
  escalated: own('escalated'),
  /** Undecided held messages, by the time at which they run out. */
  held: own('held'),
  /** Plus `DECISION:USER`: closed cases, scored as in `completed`. The decision is `none` for a consumed case. */
  history: own('history:'),
  /** Plus a user: their latest cases by time, for the automatic mute. */
  strikes: own('strikes:'),
  /** Plus `hits`, `dismissed` or `upheld`: sorted sets of terms by count. */
  terms: own('terms:'),
  /** `KIND:USER` to the sanction as JSON, and the same members by the time at which they end. */
  sanctions: own('sanctions'),
  sanctionEnds: own('sanction-ends'),
  proposals: own('proposals'),
  /** Set for a moment by the gateway that sweeps, to spare the others the same work. */
  sweeping: own('sweeping'),
  /** The audit log, a stream. Also the channel that says when it has grown. */
  log: own('log'),
};
