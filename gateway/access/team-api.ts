/** These schemas describe what the team's routes take and answer. Times are milliseconds since 1970. */
import { z } from 'zod';
import { isName, NAME_RULE } from '../../shared/names.ts';
import { duration } from '../../shared/settings/setting.ts';

const MAX_GLOBS = 20;
const MAX_ACCESS_MS = 3650 * 86_400_000;

const name = z.string().refine(isName, `must be ${NAME_RULE}`);
const rooms = z.array(z.string()).optional().describe('Globs of the only rooms that they may work in');

export const nameParams = z.object({ name });

export const invitationRequestSchema = z.strictObject({
  name: name.describe("Becomes the `sub` of the moderator's token, which the audit log shows"),
  rooms: z
    .array(name)
    .min(1)
    .max(MAX_GLOBS)
    // The globs travel in the token, which must fit in an HTTP header.
    .refine((globs) => globs.join('').length <= 2000, 'must be at most 2000 characters in all')
    .optional()
    .describe('Globs of the only rooms that they may work in. By default they have all rooms'),
  ttl: z
    .string()
    .refine((text) => (duration.read(text) ?? 0) >= 60_000 && (duration.read(text) ?? 0) <= MAX_ACCESS_MS, {
      error: 'must be a time from "1m" to "3650d"',
    })
    .default('365d')
    .describe('How long their access lasts once they accept'),
});

export const invitationSchema = z.object({
  name: z.string(),
  rooms,
  ttlMs: z.number(),
  by: z.string(),
  at: z.number(),
  until: z.number().describe('When the invitation lapses if it has not been accepted'),
});

export const newInvitationSchema = invitationSchema.extend({
  code: z.string().describe("Shown only once. The link is the console's address followed by `#invite=CODE`"),
});

export const acceptanceSchema = z.strictObject({ code: z.string().max(200) });
export const tokenAnswerSchema = z.object({ token: z.string() });

export const memberSchema = z.object({
  name: z.string(),
  role: z.enum(['moderator', 'ops']),
  rooms,
  issuedAt: z.number().describe('When their newest token was made'),
  until: z.number().describe('When their access ends'),
  seenAt: z.number().describe('When they last made a request, to the minute'),
});

export const teamSchema = z.object({
  members: z.array(memberSchema).describe('Everyone who has used a token that is still valid'),
  invitations: z.array(invitationSchema).describe('Those that can still be accepted'),
});

export type InvitationRequest = z.infer<typeof invitationRequestSchema>;
export type Invitation = z.infer<typeof invitationSchema>;
export type NewInvitation = z.infer<typeof newInvitationSchema>;
export type Member = z.infer<typeof memberSchema>;
export type TeamList = z.infer<typeof teamSchema>;
