import { DAY, defineCheck, HOUR, hostList } from '../check.ts';
import { choice, flag, integer } from '../fields.ts';
import { findContacts, isListedHost } from '../text/contacts.ts';

/** Stops links to hosts that are not allowed, from everyone or from newcomers. */
export const links = defineCheck({
  fields: {
    from: choice(['everyone', 'newcomers'], 'Whose links are stopped'),
    newcomerMs: integer(1, 365 * DAY, 'For how long after "joinedAt" a sender is a newcomer'),
    allow: hostList('Hosts that anyone may link to, with their subdomains'),
    contacts: flag('Whether email addresses, phone numbers and messenger ids are stopped too'),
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
