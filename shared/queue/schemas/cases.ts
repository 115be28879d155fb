/** The schemas of cases, and of the requests that list and claim them. */
import { z } from 'zod';
import { RULE_ACTIONS } from '../../filter/result.ts';
import type { Matching, CaseData as PublishedCaseData } from '../../protocol/review-frames.ts';
import { decision, durationField, name, next, pageQuerySchema } from './fields.ts';
import { reportSchema } from './reports.ts';
import { pendingBanSchema, sanctionSchema, strikesSchema } from './sanctions.ts';

const hitSchema = z.looseObject({
  start: z.number(),
  end: z.number(),
  term: z.string(),
  dictionary: z.string(),
  category: z.string(),
  severity: z.number(),
  action: z.enum(RULE_ACTIONS),
});

/** The fields that only some cases have. */
const caseAdditionsSchema = z.object({
  kind: z.string().optional().describe('Why the case was opened. It is absent if the reason was a dictionary hit'),
  severity: z.number().optional().describe('The least severity of the case, whatever its hits'),
  checks: z.array(z.string()).optional().describe("The policy's checks that fired"),
  pieces: z.array(z.string()).optional().describe('The messages over which a term was split, oldest first'),
  totalHits: z.number().optional().describe('How many hits there were, if `hits` holds only the worst of them'),
  points: z.number().optional().describe("The points that it gives its sender, under a policy's strikes"),
});

/** A job's data in the `review` queue. */
export const caseDataSchema = z.object({
  schema: z.literal(1),
  messageId: z.string(),
  user: name.nullable(),
  room: name.nullable(),
  text: z.string().describe('As typed'),
  masked: z.string(),
  action: z.enum(RULE_ACTIONS),
  hits: z.array(hitSchema),
  revision: z.number(),
  at: z.number(),
  meta: z.unknown().optional(),
  ...caseAdditionsSchema.shape,
});

export const outcomeSchema = z.object({
  decision,
  by: z.string(),
  source: z.enum(['moderator', 'bulk', 'worker', 'timeout']),
  at: z.number(),
  note: z.string().optional(),
});

export const caseSchema = caseDataSchema.extend({
  id: z.string(),
  state: z.enum(['waiting', 'claimed', 'decided']),
  severity: z.number().describe('The highest among the hits'),
  published: z.boolean().describe('The gateway, not the chat server, delivers this message'),
  claimedBy: z.string().optional(),
  heldUntil: z.number().optional().describe('When an undecided held message runs out of time'),
  keptUntil: z.number().optional().describe('When it is deleted, if it was routine and closed by itself'),
  escalated: z.string().optional().describe('Why a worker left it to the moderators'),
  outcome: outcomeSchema.optional().describe('Once decided, unless a worker consumed it and returned nothing'),
});

export const senderRecordSchema = z.object({
  user: z.string(),
  counts: z.object({ open: z.number(), confirm: z.number(), dismiss: z.number(), remove: z.number() }),
  cases: z.array(caseSchema).describe('Their latest other cases, newest first'),
  sanctions: z.array(sanctionSchema).describe('Those in force'),
  strikes: strikesSchema.optional(),
  pendingBan: pendingBanSchema.optional(),
  pastSanctions: z
    .array(sanctionSchema.extend({ liftedAt: z.number().optional() }))
    .optional()
    .describe('Up to ten that have ended, newest first, if there are any'),
});

export const caseDetailSchema = caseSchema.extend({
  context: z
    .array(z.object({ user: z.string().nullable(), text: z.string(), at: z.number() }))
    .describe('Up to five earlier messages of the room as typed, oldest first'),
  sender: senderRecordSchema.nullable(),
  reports: z.array(reportSchema).optional().describe('If anybody has reported the message'),
  undo: z.string().optional().describe("The value that takes back a moderator's decision on it"),
});

const caseFilter = {
  user: name.optional(),
  room: name.optional(),
  category: z.string().min(1).max(200).optional(),
  minSeverity: z.coerce.number().int().min(1).max(3).optional(),
  held: z.union([z.boolean(), z.stringbool()]).optional().describe('Only held messages, or only the others'),
  search: z.string().min(1).max(200).optional().describe('A part of the text, whatever its case and spacing'),
  userPart: name.optional().describe("A part of the sender's name, whatever its case"),
  roomGlob: name.optional().describe('A pattern of rooms, in which * matches any text'),
};

export const caseFilterSchema = z.strictObject(caseFilter);

export const caseQuerySchema = pageQuerySchema.extend({
  state: caseSchema.shape.state.default('waiting').describe('Decided cases come newest first, others in queue order'),
  decision: decision.optional().describe('With state=decided'),
  by: name.optional().describe('With state=decided: who decided'),
  messageId: name.optional().describe('Has no index: give `user` or `room` too if the queue is long'),
  ...caseFilter,
});

export const casePageSchema = z.object({ cases: z.array(caseSchema), next });

export const queueSummarySchema = z.object({
  waiting: z.number(),
  held: z.number().describe('Among the waiting'),
  claimed: z.number(),
  decided: z.number(),
  oldestAgeMs: z.number(),
});

export const pruneRequestSchema = z.strictObject({
  olderThan: durationField.describe('Such as "7d". The age of a decided case counts from its decision'),
  state: z.enum(['waiting', 'decided']).optional().describe('Both, by default'),
  maxSeverity: z.coerce.number().int().min(1).max(3).optional().describe('Waiting cases that are more severe stay'),
});
export const pruneAnswerSchema = z.object({ waiting: z.number(), decided: z.number() });

export const leaseLengthSchema = z.strictObject({ leaseMs: z.int().min(100).max(3_600_000).optional() });
export const claimRequestSchema = leaseLengthSchema.extend({
  ...caseFilter,
  except: z.array(name).max(200).optional().describe('Ids of cases to pass over'),
});
export const releaseRequestSchema = z.strictObject({ lease: z.string().min(1).max(200) });
export const renewRequestSchema = releaseRequestSchema.extend(leaseLengthSchema.shape);
export const leaseSchema = z.object({ lease: z.string(), leaseMs: z.number(), expiresAt: z.number() });
export const claimSchema = leaseSchema.extend({ case: caseDetailSchema });

export type CaseData = Matching<z.infer<typeof caseDataSchema>, PublishedCaseData>;
export type Outcome = z.infer<typeof outcomeSchema>;
export type Case = z.infer<typeof caseSchema>;
export type SenderRecord = z.infer<typeof senderRecordSchema>;
export type CaseDetail = z.infer<typeof caseDetailSchema>;
export type CaseFilter = Pick<CaseQuery, keyof typeof caseFilter>;
export type CaseQuery = z.infer<typeof caseQuerySchema>;
export type CasePage = z.infer<typeof casePageSchema>;
export type QueueSummary = z.infer<typeof queueSummarySchema>;
export type ClaimRequest = z.infer<typeof claimRequestSchema>;
export type Lease = z.infer<typeof leaseSchema>;
export type Claim = z.infer<typeof claimSchema>;
export type CaseAdditions = z.infer<typeof caseAdditionsSchema>;
export type PruneRequest = z.infer<typeof pruneRequestSchema>;
export type PruneAnswer = z.infer<typeof pruneAnswerSchema>;
