import { DAY, defineCheck, elapsed, FIRED, MINUTE } from '../check.ts';
import { decimal, integer } from '../fields.ts';
import { copyFingerprint, FINGERPRINT_WORDS, similarity } from '../text/fingerprint.ts';
import type { Traits } from '../text/traits.ts';

/** How many different texts of a sender are remembered. */
const TEXTS = 4;
/** A text with fewer different shingles than this is one word or emote, however often it is repeated. */
const MIN_VARIETY = 9;
/** A text with fewer than this is a slogan, and not a sentence. */
const SENTENCE_VARIETY = 16;

// A remembered text is a number of copies, the time of the last one, and a fingerprint.
const LAST_AT = 1;
const FINGERPRINT = 2;
const TEXT_LENGTH = FINGERPRINT + FINGERPRINT_WORDS / 2;

/**
 * Gives the share of the window within which a copy counts in full. A later copy counts less, because people who join
 * in a chant send it now and then for minutes. An advert's link or contact counts however slowly it is repeated.
 */
function fullCountShare(traits: Traits): number {
  if (traits.hasLink || traits.hasContact) return 1;
  return traits.variety >= SENTENCE_VARIETY ? 1 / 3 : 1 / 6;
}

/** Stops one sender's same or nearly same text, in any rooms. */
export const repeat = defineCheck({
  fields: {
    copies: integer(1, 1000, 'How many copies pass'),
    windowMs: integer(1, DAY, 'The count starts again after this long without a copy'),
    similarity: decimal(0.3, 1, 'How much two texts must share to be copies'),
    minLength: integer(1, 1000, 'Shorter texts are spared, unless they have a link or a contact'),
  },
  defaults: {
    copies: 4,
    windowMs: MINUTE,
    similarity: 0.45,
    minLength: 12,
    action: 'block',
    review: true,
    severity: 1,
  },

  open({ senders }) {
    const FIRST = senders.reserve(8 * TEXT_LENGTH * TEXTS);

    return ({ at }, traits, sender, settings) => {
      if (!sender) return undefined;
      const isShort =
        traits.length < settings.minLength || traits.variety < Math.min(MIN_VARIETY, settings.minLength / 2 + 3);
      if (isShort && !traits.hasLink && !traits.hasContact) return undefined;

      // A new text replaces the one that is least worth keeping, so that small talk does not push out an advert.
      let replaced = FIRST;
      let leastWorth = Number.POSITIVE_INFINITY;
      for (let text = FIRST; text < FIRST + TEXT_LENGTH * TEXTS; text += TEXT_LENGTH) {
        const pauseMs = elapsed(sender.get(text + LAST_AT), at);
        const remainingMs = settings.windowMs - pauseMs;
        const copies = remainingMs > 0 ? sender.get(text) : 0;
        const stored = sender.wordIndex(text + FINGERPRINT);
        if (copies > 0 && similarity(traits.words, sender.words, traits.offset, stored) >= settings.similarity) {
          const count = copies + Math.min(1, (settings.windowMs * fullCountShare(traits)) / pauseMs);
          sender.set(text, count);
          sender.set(text + LAST_AT, at);
          return count > settings.copies ? FIRED : undefined;
        }
        if (copies * remainingMs < leastWorth) {
          leastWorth = copies * remainingMs;
          replaced = text;
        }
      }
      sender.set(replaced, 1);
      sender.set(replaced + LAST_AT, at);
      copyFingerprint(traits.words, traits.offset, sender.words, sender.wordIndex(replaced + FINGERPRINT));
      return undefined;
    };
  },
});
