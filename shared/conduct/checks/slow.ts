import { DAY, defineCheck, elapsed } from '../check.ts';
import { integer } from '../fields.ts';
import { hashOf } from '../text/fingerprint.ts';

/** For how many slow rooms a sender's last message is remembered. */
const ROOMS = 3;

/** Stops a second message that comes too soon, in a room that the policy or a moderator has slowed. */
export const slow = defineCheck({
  fields: {
    intervalMs: integer(0, DAY, "The least time between one sender's messages in a room; 0 for none"),
  },
  defaults: { intervalMs: 0, action: 'block', review: false, severity: 1 },

  open({ senders, restrictions }) {
    /** Pairs of numbers: the hash of a room, and the time of the sender's last accepted message there. */
    const LAST = senders.reserve(16 * ROOMS);

    return ({ room, at }, _traits, sender, settings) => {
      const imposed = restrictions.size > 0 && room !== undefined ? restrictions.get(room)?.slow : undefined;
      const intervalMs = Math.max(settings.intervalMs, imposed && at < imposed.until ? imposed.intervalMs : 0);
      if (intervalMs === 0 || !sender) return undefined;

      const roomHash = hashOf(room);
      let place = LAST;
      for (let pair = LAST; pair < LAST + 2 * ROOMS; pair += 2) {
        if (sender.get(pair) === roomHash) {
          const retryAfterMs = intervalMs - elapsed(sender.get(pair + 1), at);
          if (retryAfterMs > 0) return { retryAfterMs };
          place = pair;
          break;
        }
        if (sender.get(pair) === 0 || sender.get(pair + 1) < sender.get(place + 1)) place = pair;
      }
      sender.set(place, roomHash);
      sender.set(place + 1, at);
      return undefined;
    };
  },
});
