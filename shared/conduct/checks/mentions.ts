import { defineCheck, FIRED } from '../check.ts';
import { integer } from '../fields.ts';

/** Stops a message that mentions many people. A mention is an "@" with a name behind it. */
export const mentions = defineCheck({
  fields: { max: integer(0, 1000, 'The most mentions in one message') },
  defaults: { max: 6, action: 'block', review: true, severity: 1 },
  open:
    () =>
    (_message, traits, _sender, { max }) =>
      traits.mentions > max ? FIRED : undefined,
});
