import { defineCheck, FIRED, HOUR, hostList, MINUTE } from '../check.ts';
import { decimal, integer } from '../fields.ts';
import { findContacts, isListedHost } from '../text/contacts.ts';
import { hashOf, NEARLY_SAME } from '../text/fingerprint.ts';
import type { Traits } from '../text/traits.ts';
import { MAX_WAVE_SENDERS } from '../waves.ts';

/** A text with fewer different shingles than these is an exclamation that a crowd may well make together. */
const MIN_VARIETY_OF_ABUSE = 9;
const MIN_VARIETY_OF_SWEARING = 16;
/** A text with fewer than this is a single short word, which is aimed at nobody. */
const MIN_VARIETY_OF_PHRASE = 6;
/** Few texts have a link, and fewer a contact, so less likeness shows that two are copies. Padding then hides less. */
const LINK_SIMILARITY_SHARE = 0.8;
const CONTACT_SIMILARITY_SHARE = 0.6;

/**
 * Says how suspect it would be for many senders to send this text: 0 if it is harmless, and otherwise by how much to
 * multiply the number of senders that makes a raid.
 */
function toleranceOf(text: string, traits: Traits, allowedHosts: readonly string[]): number {
  if (traits.hasContact || traits.hasSevereHit) return 1;
  if (traits.hasLink) {
    if (allowedHosts.length === 0) return 1;
    if (findContacts(text).some(({ host }) => !isListedHost(host, allowedHosts))) return 1;
  }
  const { variety } = traits;
  if (traits.hasAbuse) return variety >= MIN_VARIETY_OF_ABUSE ? 1 : variety >= MIN_VARIETY_OF_PHRASE ? 2 : 4;
  return traits.hasHit && variety >= MIN_VARIETY_OF_SWEARING ? 2 : 0;
}

/** Stops nearly the same text from many senders, when it has a hit, a link or a contact. */
export const raid = defineCheck({
  fields: {
    senders: integer(
      2,
      MAX_WAVE_SENDERS / 2,
      'How many senders make a raid. Mere swearing or a very short insult needs more',
    ),
    windowMs: integer(1, HOUR, 'The time within which they send it. A raid ends after this long without a copy'),
    similarity: decimal(0.3, 1, 'How much two texts must share to be copies. Those with a link or a contact need less'),
    allow: hostList('Hosts that a crowd may link to, with their subdomains'),
  },
  defaults: {
    senders: 5,
    windowMs: MINUTE,
    similarity: NEARLY_SAME,
    allow: [],
    action: 'hold',
    review: true,
    severity: 2,
  },
  casePerMessage: true,

  open({ waves }) {
    return (message, traits, sender, { senders, windowMs, similarity, allow }) => {
      const tolerance = sender ? toleranceOf(message.text, traits, allow) : 0;
      if (tolerance === 0) return undefined;
      const sighting = {
        fingerprint: traits.fingerprint,
        senderHash: hashOf(message.user),
        at: message.at,
        senders: Math.min(senders * tolerance, MAX_WAVE_SENDERS),
        windowMs,
        similarity:
          similarity * (traits.hasContact ? CONTACT_SIMILARITY_SHARE : traits.hasLink ? LINK_SIMILARITY_SHARE : 1),
      };
      return waves.add(sighting, message) ? FIRED : undefined;
    };
  },
});
