import { z } from 'zod';
import { DAY, defineCheck, HOUR, hostList, milliseconds } from '../check.ts';
import { findContacts, isListedHost } from '../text/contacts.ts';

/** Stops links to hosts that are not allowed, from everyone or from newcomers. */
export const links = defineCheck({
  fields: {
    from: z.enum(['everyone', 'newcomers']).describe('Whose links are stopped'),
    newcomerMs: milliseconds(365 * DAY).describe('For how long after "joinedAt" a sender is a newcomer'),
    allow: hostList.describe('Hosts that anyone may link to, with their subdomains'),
    contacts: z.boolean().describe('Whether email addresses, phone numbers and messenger ids are stopped too'),
  },
  defaults: {
    from: 'everyone',
    newcomerMs: HOUR,
    allow: [],
    contacts: false,
    action: 'block',
    review: false,
    severity: 1,
  },

  open:
    () =>
    ({ text, at, joinedAt }, traits, _sender, { from, newcomerMs, allow, contacts }) => {
      if (!traits.hasLink && !(contacts && traits.hasContact)) return undefined;
      const newcomerForMs = joinedAt === undefined ? 0 : joinedAt + newcomerMs - at;
      if (from === 'newcomers' && newcomerForMs <= 0) return undefined;
      const spans = findContacts(text).filter(({ kind, host }) =>
        kind === 'link' ? !isListedHost(host, allow) : contacts,
      );
      if (spans.length === 0) return undefined;
      return from === 'newcomers' ? { spans, retryAfterMs: newcomerForMs } : { spans };
    },
});
