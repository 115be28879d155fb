/** The schemas of the terms that a moderator adds for a short time. */
import { z } from 'zod';
import { RULE_ACTIONS } from '../../filter/result.ts';
import { duration } from '../../settings/setting.ts';

const MAX_TERM_MS = 86_400_000;

const term = z.string().trim().min(1).max(200);

export const termParams = z.object({ term });

export const temporaryTermRequestSchema = z.strictObject({
  term,
  action: z.enum(RULE_ACTIONS).default('hold'),
  duration: z
    .union([z.int(), z.string()])
    .refine((value) => (duration.read(`${value}`) ?? Number.NaN) <= MAX_TERM_MS, {
      error: `must be ${duration.expected}, at most a day`,
    })
    .default('1h'),
});

export const temporaryTermSchema = z.object({
  term: z.string(),
  action: z.enum(RULE_ACTIONS),
  expires: z.number(),
  rooms: z.array(z.string()).optional().describe('It applies only here, because its moderator is limited to them'),
});

export const temporaryTermListSchema = z.object({ terms: z.array(temporaryTermSchema) });

export const termPreviewSchema = z.object({
  messages: z.number().describe("How many of the gateway's recent messages were tried"),
  hit: z.number().describe('How many of them the term hits'),
  users: z.number().describe('How many senders those have'),
  examples: z
    .array(z.object({ user: z.string().nullable(), room: z.string().nullable(), text: z.string(), count: z.number() }))
    .describe('Up to 20 different texts that it hits, the rarest first, since those are the likely mistakes'),
});

export type TemporaryTermRequest = z.infer<typeof temporaryTermRequestSchema>;
export type TemporaryTerm = z.infer<typeof temporaryTermSchema>;
export type TemporaryTermList = z.infer<typeof temporaryTermListSchema>;
export type TermPreview = z.infer<typeof termPreviewSchema>;
