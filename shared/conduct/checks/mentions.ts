import { z } from 'zod';
import { defineCheck, FIRED } from '../check.ts';

/** Stops a message that mentions many people. A mention is an "@" with a name behind it. */
export const mentions = defineCheck({
  fields: { max: z.int().min(0).max(1000).describe('The most mentions in one message') },
  defaults: { max: 6, action: 'block', review: true, severity: 1 },
  open:
    () =>
    (_message, traits, _sender, { max }) =>
      traits.mentions > max ? FIRED : undefined,
});
