/** The schemas of the overview's figures for a day or a week. */
import { z } from 'zod';

const cases = z.number();

export const figuresQuerySchema = z.strictObject({ period: z.enum(['day', 'week']).default('day') });

export const figuresSchema = z.object({
  from: z.number(),
  hours: z.array(z.object({ at: z.number(), opened: cases, decided: cases })).describe('Oldest first'),
  rooms: z.array(z.object({ room: z.string(), cases })).describe('The ten with the most cases'),
  senders: z.array(z.object({ user: z.string(), cases })),
  terms: z.array(z.object({ dictionary: z.string(), term: z.string(), cases })),
  timeToDecision: z
    .object({ medianMs: z.number(), p90Ms: z.number() })
    .nullable()
    .describe("From a message to a moderator's decision on it, to within a fifth"),
  moderators: z
    .array(z.object({ by: z.string(), confirm: cases, dismiss: cases, remove: cases, undone: cases }))
    .describe('The cases that each decided. A decision that was undone counts only as `undone`'),
});

export type FiguresQuery = z.infer<typeof figuresQuerySchema>;
export type Figures = z.infer<typeof figuresSchema>;
