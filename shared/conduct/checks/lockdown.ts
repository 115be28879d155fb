import { DAY, defineCheck, MINUTE } from '../check.ts';
import { integer } from '../fields.ts';

/** A sender with no `joinedAt` is established if their first message came at least this long before the lock. */
const KNOWN_BEFORE_LOCK_MS = 10 * MINUTE;

/** Stops everyone but established senders in a room that a moderator has locked. */
export const lockdown = defineCheck({
  fields: {
    establishedMs: integer(0, 3650 * DAY, 'How long before the lock a sender must have joined to pass'),
  },
  defaults: { establishedMs: DAY, action: 'block', review: false, severity: 1 },

  open({ senders, restrictions }) {
    const FIRST_AT = senders.reserve();

    return ({ room, at, joinedAt }, _traits, sender, { establishedMs }) => {
      if (sender?.get(FIRST_AT) === 0) sender.set(FIRST_AT, at);
      const lock = restrictions.size > 0 && room !== undefined ? restrictions.get(room)?.lock : undefined;
      if (!lock || at >= lock.until) return undefined;
      const isEstablished =
        joinedAt === undefined
          ? sender !== undefined && lock.since - sender.get(FIRST_AT) >= KNOWN_BEFORE_LOCK_MS
          : lock.since - joinedAt >= establishedMs;
      return isEstablished ? undefined : { retryAfterMs: lock.until - at };
    };
  },
});
