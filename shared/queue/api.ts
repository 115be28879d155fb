/**
 * The review routes: what they take and what they answer. Times are milliseconds since 1970. A page's `next` is the
 * `after` of the page that follows, or null at the end; a filtered page can be short, or empty, before the end.
 *
 *     moderator
 *       GET    /v1/cases                  CaseQuery        CasePage
 *       GET    /v1/cases/summary                           QueueSummary
 *       POST   /v1/cases/claim            ClaimRequest     Claim, or 204
 *       POST   /v1/cases/decisions        BulkRequest      { decided }
 *       GET    /v1/cases/:id                               CaseDetail
 *       POST   /v1/cases/:id/claim        { leaseMs? }     Claim
 *       POST   /v1/cases/:id/renew        { lease }        Lease
 *       POST   /v1/cases/:id/release      { lease }        204
 *       POST   /v1/cases/:id/decision     DecisionRequest  DecisionAnswer
 *       GET    /v1/users/:user                             SenderRecord
 *       GET    /v1/sanctions              PageQuery        SanctionPage
 *       PUT    /v1/sanctions/:user        SanctionRequest  Sanction
 *       DELETE /v1/sanctions/:user        ?kind=           204
 *       GET    /v1/proposals                               ProposalList
 *       GET    /v1/terms                  TermQuery        TermList
 *       GET    /v1/audit                  AuditQuery       AuditPage
 *     ops
 *       POST   /v1/proposals/:id/accept                    AcceptedProposal
 *       DELETE /v1/proposals/:id                           204
 *       GET    /v1/audit/export           ExportQuery      JSON Lines or CSV
 *       DELETE /v1/users/:user                             Erasure
 *
 * An unknown case is 404 `not_found`. A wrong or lapsed lease, or a second decision, is 409 `conflict`.
 */
import { z } from 'zod';
import { RULE_ACTIONS } from '../filter/result.ts';
import { isName, NAME_RULE } from '../names.ts';
import { duration } from '../settings/setting.ts';

export const DECISIONS = ['confirm', 'dismiss', 'remove'] as const;
export const SANCTION_KINDS = ['mute', 'ban'] as const;
export const MAX_NOTE_LENGTH = 2000;

const name = z.string().refine(isName, `must be ${NAME_RULE}`);
const note = z.string().max(MAX_NOTE_LENGTH);
const decision = z.enum(DECISIONS);
const next = z.string().nullable();
const limit = z.coerce.number().int().min(1).max(200).default(50);

export const idParams = z.object({ id: name });
export const userParams = z.object({ user: name });
export const pageQuerySchema = z.strictObject({ limit, after: z.string().max(2000).optional() });

// Sanctions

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

// Cases

const hitSchema = z.looseObject({
  start: z.number(),
  end: z.number(),
  term: z.string(),
  dictionary: z.string(),
  category: z.string(),
  severity: z.number(),
  action: z.enum(RULE_ACTIONS),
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
  escalated: z.string().optional().describe('Why a worker left it to the moderators'),
  outcome: outcomeSchema.optional().describe('Once decided, unless a worker consumed it and returned nothing'),
});

export const senderRecordSchema = z.object({
  user: z.string(),
  counts: z.object({ open: z.number(), confirm: z.number(), dismiss: z.number(), remove: z.number() }),
  cases: z.array(caseSchema).describe('Their latest other cases, newest first'),
  sanctions: z.array(sanctionSchema).describe('Those in force'),
});

export const caseDetailSchema = caseSchema.extend({
  context: z
    .array(z.object({ user: z.string().nullable(), text: z.string(), at: z.number() }))
    .describe('Up to five earlier messages of the room as typed, oldest first'),
  sender: senderRecordSchema.nullable(),
});

const caseFilter = {
  user: name.optional(),
  room: name.optional(),
  category: z.string().min(1).max(200).optional(),
  minSeverity: z.coerce.number().int().min(1).max(3).optional(),
  held: z.union([z.boolean(), z.stringbool()]).optional().describe('Only held messages, or only the others'),
};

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

// Leases

export const leaseLengthSchema = z.strictObject({ leaseMs: z.int().min(100).max(3_600_000).optional() });
export const claimRequestSchema = leaseLengthSchema.extend({
  ...caseFilter,
  except: z.array(name).max(200).optional().describe('Ids of cases to pass over'),
});
export const releaseRequestSchema = z.strictObject({ lease: z.string().min(1).max(200) });
export const renewRequestSchema = releaseRequestSchema.extend(leaseLengthSchema.shape);
export const leaseSchema = z.object({ lease: z.string(), leaseMs: z.number(), expiresAt: z.number() });
export const claimSchema = leaseSchema.extend({ case: caseDetailSchema });

// Decisions

export const decisionRequestSchema = releaseRequestSchema.extend({
  decision,
  note: note.optional(),
  sanction: sanctionRequestSchema.optional().describe('On the sender; it never shortens one in force'),
  also: z.enum(['user', 'text']).optional().describe('Decide alike every waiting case of this user, or with this text'),
  allow: z
    .strictObject({ phrase: z.string().max(1000), dictionary: z.string().max(200).optional() })
    .optional()
    .describe("With dismiss: propose an allow phrase, by default for the first hit's dictionary"),
});

export const decisionAnswerSchema = z.object({
  case: caseSchema,
  decided: z.number().describe('This case, and those that `also` covered'),
});

export const bulkRequestSchema = z.strictObject({
  user: name.optional().describe('Every waiting case of this user'),
  text: z.string().min(1).optional().describe('Or every one with this text, whatever its case and spacing'),
  decision,
  note: note.optional(),
});

export const bulkAnswerSchema = z.object({ decided: z.number() });

// Proposals and terms

export const proposalSchema = z.object({
  id: z.string(),
  dictionary: z.string(),
  phrase: z.string(),
  terms: z.array(z.string()).describe("The dictionary's terms that the dismissed message hit"),
  caseId: z.string(),
  by: z.string(),
  at: z.number(),
});

export const proposalListSchema = z.object({ proposals: z.array(proposalSchema) });
export const acceptedProposalSchema = proposalSchema.extend({ revision: z.number() });

export const termQuerySchema = z.strictObject({ sort: z.enum(['dismissed', 'hits']).default('dismissed'), limit });

export const termListSchema = z.object({
  terms: z.array(
    z.object({
      dictionary: z.string(),
      term: z.string(),
      hits: z.number().describe('Cases that it was in'),
      dismissed: z.number(),
      upheld: z.number().describe('Confirmed or removed'),
    }),
  ),
});

// The audit log

const entry = z.object({
  cursor: z.string().describe('Its place in the log, and the `after` that resumes behind it'),
  at: z.number(),
  by: z.string(),
});

/** Also the frame that a subscribed server gets, and the `data` of a webhook. */
export const decisionEntrySchema = entry.extend({
  type: z.literal('decision'),
  ...outcomeSchema.shape,
  caseId: z.string(),
  ...caseSchema.omit({
    schema: true,
    id: true,
    at: true,
    state: true,
    claimedBy: true,
    heldUntil: true,
    escalated: true,
    outcome: true,
  }).shape,
  sentAt: z.number(),
});

export const auditEntrySchema = z.discriminatedUnion('type', [
  decisionEntrySchema,
  entry.extend({ type: z.literal('sanction'), ...sanctionSchema.shape }),
  entry.extend({ type: z.literal('lift'), user: z.string(), kind: z.enum(SANCTION_KINDS) }),
  entry.extend({ type: z.literal('proposal'), accepted: z.boolean(), dictionary: z.string(), phrase: z.string() }),
  entry.extend({ type: z.literal('erasure'), user: z.string() }),
]);

const time = z
  .string()
  .transform((text) => (/^\d{5,15}$/.test(text) ? Number(text) : Date.parse(text)))
  .pipe(z.number('must be a date such as 2026-01-31, or milliseconds since 1970').min(0));

const auditFilter = {
  type: z.enum(['decision', 'sanction', 'lift', 'proposal', 'erasure']).optional(),
  decision: decision.optional(),
  user: name.optional(),
  by: name.optional(),
  from: time.optional(),
  to: time.optional(),
};

export const auditQuerySchema = pageQuerySchema.extend(auditFilter);
export const auditPageSchema = z.object({ entries: z.array(auditEntrySchema).describe('Newest first'), next });
export const exportQuerySchema = z.strictObject({ format: z.enum(['jsonl', 'csv']).default('jsonl'), ...auditFilter });
export const erasureSchema = z.object({ cases: z.number(), auditEntries: z.number() });

export type Decision = z.infer<typeof decision>;
export type PageQuery = z.infer<typeof pageQuerySchema>;
export type SanctionKind = (typeof SANCTION_KINDS)[number];
export type SanctionRequest = z.infer<typeof sanctionRequestSchema>;
export type Sanction = z.infer<typeof sanctionSchema>;
export type SanctionPage = z.infer<typeof sanctionPageSchema>;
export type CaseData = z.infer<typeof caseDataSchema>;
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
export type DecisionRequest = z.infer<typeof decisionRequestSchema>;
export type DecisionAnswer = z.infer<typeof decisionAnswerSchema>;
export type BulkRequest = z.infer<typeof bulkRequestSchema>;
export type Proposal = z.infer<typeof proposalSchema>;
export type ProposalList = z.infer<typeof proposalListSchema>;
export type AcceptedProposal = z.infer<typeof acceptedProposalSchema>;
export type TermQuery = z.infer<typeof termQuerySchema>;
export type TermList = z.infer<typeof termListSchema>;
export type DecisionEntry = z.infer<typeof decisionEntrySchema>;
export type AuditEntry = z.infer<typeof auditEntrySchema>;
export type AuditFilter = Pick<AuditQuery, keyof typeof auditFilter>;
export type AuditQuery = z.infer<typeof auditQuerySchema>;
export type AuditPage = z.infer<typeof auditPageSchema>;
export type ExportQuery = z.infer<typeof exportQuerySchema>;
export type Erasure = z.infer<typeof erasureSchema>;
