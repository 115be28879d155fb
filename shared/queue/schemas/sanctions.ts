/** The schemas of mutes and bans. */
import { z } from 'zod';
import { duration } from '../../settings/setting.ts';
import { next, note } from './fields.ts';

export const SANCTION_KINDS = ['mute', 'ban'] as const;
const MAX_SANCTION_MS = 100 * 365 * 86_400_000;

export const sanctionRequestSchema = z.strictObject({
  kind: z.enum(SANCTION_KINDS).describe("A mute refuses a user's messages; a ban also closes their connections"),
  duration: z
    .union([z.int(), z.string()])
    .refine((value) => (duration.read(`${value}`) ?? Number.NaN) <= MAX_SANCTION_MS, {
      error: `must be ${duration.expected}, at most 100 years`,
    })
    .describe('Such as "10m" or "7d", or milliseconds'),
  reason: note.optional(),
});

export const sanctionSchema = z.object({
  user: z.string(),
  kind: z.enum(SANCTION_KINDS),
  until: z.number(),
  at: z.number(),
  by: z.string(),
  reason: z.string().optional(),
  caseId: z.string().optional(),
});

export const sanctionPageSchema = z.object({ sanctions: z.array(sanctionSchema), total: z.number(), next });
export const liftQuerySchema = z.strictObject({ kind: z.enum(SANCTION_KINDS).optional().describe('Both, by default') });

export type SanctionKind = (typeof SANCTION_KINDS)[number];
export type SanctionRequest = z.infer<typeof sanctionRequestSchema>;
export type Sanction = z.infer<typeof sanctionSchema>;
export type SanctionPage = z.infer<typeof sanctionPageSchema>;
