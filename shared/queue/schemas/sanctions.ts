/** The schemas of sanctions and strikes. */
import { z } from 'zod';
import { duration } from '../../settings/setting.ts';
import { durationField, MAX_DURATION_MS, next, note } from './fields.ts';

/** These kinds are in force for a time. A warning is only an event. */
export const LASTING_KINDS = ['mute', 'ban', 'shadow'] as const;
export const SANCTION_KINDS = [...LASTING_KINDS, 'warn'] as const;
export const MAX_SANCTION_MS = MAX_DURATION_MS;

const lengthAndReason = {
  duration: durationField.optional().describe('Such as "10m" or "7d", or milliseconds'),
  reason: note.optional().describe('The user may be shown this'),
};

export const sanctionRequestSchema = z
  .strictObject({
    kind: z
      .enum(SANCTION_KINDS)
      .describe(
        "A mute refuses a user's messages, a ban also closes their connections, and a shadow shows their messages to them alone. A warning needs no duration",
      ),
    ...lengthAndReason,
  })
  .refine((request) => request.kind === 'warn' || request.duration !== undefined, {
    path: ['duration'],
    error: `must be ${duration.expected}`,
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
export const liftQuerySchema = z.strictObject({ kind: z.enum(LASTING_KINDS).optional().describe('All, by default') });

export const strikesSchema = z.object({
  points: z.number(),
  next: z
    .object({ points: z.number(), sanction: z.enum(SANCTION_KINDS), forMs: z.number().optional() })
    .optional()
    .describe('The next step of the ladder'),
});

export const pendingBanSchema = z.object({
  user: z.string(),
  at: z.number(),
  points: z.number(),
  caseId: z.string().describe('The case that reached this step of the ladder'),
  forMs: z.number().optional().describe('How long the ban would last. It is absent for a permanent one'),
});

export const pendingBanListSchema = z.object({ bans: z.array(pendingBanSchema).describe('Oldest first') });
export const confirmBanSchema = z.strictObject(lengthAndReason);

export type SanctionKind = (typeof SANCTION_KINDS)[number];
export type SanctionRequest = z.infer<typeof sanctionRequestSchema>;
export type Sanction = z.infer<typeof sanctionSchema>;
export type SanctionPage = z.infer<typeof sanctionPageSchema>;
export type LastingKind = (typeof LASTING_KINDS)[number];
export type PendingBan = z.infer<typeof pendingBanSchema>;
export type PendingBanList = z.infer<typeof pendingBanListSchema>;
