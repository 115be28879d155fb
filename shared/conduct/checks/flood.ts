import { defineCheck, HOUR, SECOND } from '../check.ts';
import { integer } from '../fields.ts';

/** How many of a sender's message times are kept. */
const KEPT = 30;

/** Stops one sender's burst. Stopped messages count too, so a flood stays stopped until its sender pauses. */
export const flood = defineCheck({
  fields: {
    messages: integer(1, KEPT, 'The most messages that one sender may send within the window'),
    windowMs: integer(1, HOUR, 'The length of the window'),
  },
  defaults: { messages: 10, windowMs: 8 * SECOND, action: 'block', review: true, severity: 2 },

  open({ senders }) {
    const SENT = senders.reserve();
    /** A ring of times. Each is cut to its low 32 bits, which is enough to subtract two that are close. */
    const TIMES = senders.reserve(4 * KEPT);

    return ({ at }, _traits, sender, { messages, windowMs }) => {
      if (!sender) return undefined;
      const { words } = sender;
      const times = sender.wordIndex(TIMES);
      const sent = sender.get(SENT);
      const ageOf = (message: number) => Math.abs((at - words[times + (message % KEPT)]) | 0);
      const isFlood = sent >= messages && ageOf(sent - messages) < windowMs;
      words[times + (sent % KEPT)] = at;
      sender.set(SENT, sent + 1);
      return isFlood ? { retryAfterMs: Math.max(1, windowMs - ageOf(sent + 1 - messages)) } : undefined;
    };
  },
});
