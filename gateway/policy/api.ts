/**
 * The policy's routes: what they take and what they answer. Times are milliseconds since 1970.
 *
 * | Route                         | Role      | Body                 | Answer                         |
 * | ----------------------------- | --------- | -------------------- | ------------------------------ |
 * | GET    /v1/policy             | ops       |                      | the policy and an ETag, or 404 |
 * | PUT    /v1/policy             | ops       | a policy             | PolicyWritten                  |
 * | DELETE /v1/policy             | ops       |                      | PolicyWritten                  |
 * | GET    /v1/policy/details     | ops       |                      | PolicyDetails                  |
 * | GET    /v1/policy/history     | ops       |                      | PolicyHistory                  |
 * | POST   /v1/policy/rollback    | ops       | { revision }         | PolicyWritten                  |
 * | POST   /v1/policy/preview     | ops       | a policy             | PolicyPreview                  |
 * | GET    /v1/restrictions       | moderator |                      | RestrictionList                |
 * | PUT    /v1/rooms/ROOM/lock    | moderator | LockRequest          | Restriction                    |
 * | PUT    /v1/rooms/ROOM/slow    | moderator | slowRequestSchema    | Restriction                    |
 * | DELETE /v1/rooms/ROOM/lock    | moderator |                      | 204                            |
 * | DELETE /v1/rooms/ROOM/slow    | moderator |                      | 204                            |
 *
 * A write of the policy takes `?wait=true` and `If-Match: "REVISION"`, as a write of a dictionary does.
 */
import { z } from 'zod';
import { DAY } from '../../shared/conduct/check.ts';
import { CHECK_NAMES } from '../../shared/conduct/checks/all.ts';
import type { Field } from '../../shared/conduct/fields.ts';
import { type Policy, policySchema, type ResolvedPolicy } from '../../shared/conduct/policy.ts';
import { PRESET_NAMES } from '../../shared/conduct/presets.ts';
import { recoveredSchema } from '../../shared/dictionary/api.ts';
import { RULE_ACTIONS } from '../../shared/filter/result.ts';
import { isName, NAME_RULE } from '../../shared/names.ts';
import { duration } from '../../shared/settings/setting.ts';

const count = z.int().min(0);
export const policyDocumentSchema = z.record(z.string(), z.unknown()) as z.ZodType<Policy, Policy>;
const policy = policyDocumentSchema;
/** This puts the fields in the OpenAPI document. `parsePolicy` checks them. */
export const policyBodySchema = z.unknown().meta(JSON.parse(JSON.stringify(policySchema)));
const resolved = z.record(z.string(), z.unknown()) as unknown as z.ZodType<ResolvedPolicy, ResolvedPolicy>;
const changed = z.array(z.string()).describe('The fields that differ from the policy before');

export const policyChangeSchema = z.object({
  revision: count,
  kind: z.enum(['push', 'rollback', 'delete', 'recovery']),
  by: z.string(),
  at: z.number(),
  policy: policy.nullable().describe('Null after a deletion'),
  changed,
  to: count.optional().describe('The revision that a rollback went back to'),
});

export const policyHistorySchema = z.object({ history: z.array(policyChangeSchema).describe('Newest first') });
export const policyWrittenSchema = recoveredSchema.extend({ changed, warnings: z.array(z.string()) });

export const policyDetailsSchema = z.object({
  revision: count.describe('The newest revision; good for If-Match'),
  policy: policy.nullable().describe('Null if none is set'),
  by: z.string().optional(),
  at: z.number().optional(),
  resolved: resolved.nullable().describe('With its preset and defaults filled in. A check that is off is false'),
  presets: z.record(z.enum(PRESET_NAMES), z.object({ description: z.string(), resolved })),
  bare: resolved.describe('What a policy comes to that has no preset and names nothing'),
  schema: (z.record(z.string(), z.unknown()) as z.ZodType<Field, Field>).describe('The JSON Schema of a policy'),
  defaults: z
    .record(z.string(), z.record(z.string(), z.unknown()))
    .describe('The fields of each check when it is switched on and the preset does not have it'),
});

export const policyPreviewQuerySchema = z.strictObject({
  limit: z.coerce.number().int().min(0).max(100).default(5).describe('Most examples for each check'),
});

const exampleSchema = z.object({
  text: z.string(),
  room: z.string().optional(),
  user: z.string().optional().describe('Only for a log; a gateway keeps no names with its recent traffic'),
  at: z.number(),
  action: z.enum(RULE_ACTIONS),
  pieces: z.array(z.string()).optional().describe('The messages over which a term was split'),
});

export const replayReportSchema = z.object({
  messages: count,
  spanMs: z.number().describe('The time from the first message to the last'),
  stopped: count.describe('Held or blocked, by a check or a dictionary'),
  stoppedByDictionaries: count.describe('Those that the dictionaries stop without any policy'),
  checks: z
    .array(
      z.object({
        check: z.enum(CHECK_NAMES),
        fired: count,
        stopped: count.describe('How many of those were held or blocked'),
        senders: count,
        examples: z.array(exampleSchema).describe('From different senders'),
      }),
    )
    .describe('Every check that is on in some room'),
  cases: count,
  incidents: count,
});

export const policyPreviewSchema = replayReportSchema.extend({
  revision: count.describe('What the policy was compared with; good for If-Match'),
  changed,
  warnings: z.array(z.string()),
});

const lengthUpTo = (mostMs: number, inWords: string) =>
  z
    .union([z.int(), z.string()])
    .refine((value) => (duration.read(`${value}`) ?? Number.NaN) <= mostMs, {
      error: `must be ${duration.expected}, at most ${inWords}`,
    })
    .describe('Such as "10s" or "15m", or milliseconds');

export const roomParams = z.object({ room: z.string().refine(isName, `must be ${NAME_RULE}`) });
export const lockRequestSchema = z.strictObject({
  duration: lengthUpTo(30 * DAY, '30 days'),
  reason: z.string().max(200).optional(),
});
export const slowRequestSchema = lockRequestSchema.extend({ interval: lengthUpTo(DAY, 'a day') });

export const restrictionSchema = z.object({
  room: z.string(),
  kind: z.enum(['lock', 'slow']),
  since: z.number(),
  until: z.number(),
  intervalMs: z.number().optional().describe("In a slow room, the least time between one sender's messages"),
  by: z.string(),
  reason: z.string().optional(),
});

export const restrictionListSchema = z.object({
  restrictions: z.array(restrictionSchema).describe("Those in force in the caller's rooms"),
  hasPolicy: z.boolean().describe('Whether a policy is set. Rooms can be locked and slowed without one'),
});

export type PolicyHistory = z.infer<typeof policyHistorySchema>;
export type PolicyWritten = z.infer<typeof policyWrittenSchema>;
export type PolicyDetails = z.infer<typeof policyDetailsSchema>;
export type ReplayReport = z.infer<typeof replayReportSchema>;
export type PolicyPreview = z.infer<typeof policyPreviewSchema>;
export type LockRequest = z.infer<typeof lockRequestSchema>;
export type RestrictionList = z.infer<typeof restrictionListSchema>;
