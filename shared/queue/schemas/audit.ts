/** The schemas of the audit log's entries, and of the requests that read them. */
import { z } from 'zod';
import type { DecisionPush, Matching, UndoPush } from '../../protocol/review-frames.ts';
import { caseSchema, outcomeSchema, pruneAnswerSchema } from './cases.ts';
import { decision, name, next, pageQuerySchema } from './fields.ts';
import { SANCTION_KINDS, sanctionSchema } from './sanctions.ts';
import { temporaryTermSchema } from './temporary-terms.ts';

const entry = z.object({
  cursor: z.string().describe('Its position in the log. Give it as `after` to go on from there'),
  at: z.number(),
  by: z.string(),
});

/** A decision in the audit log. A subscribed server gets it as a frame, and a webhook carries it as its `data`. */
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
    keptUntil: true,
  }).shape,
  text: z.string().describe('As typed. In a dismissal, hits that nobody judged stay masked, so this is safe to show'),
  typedText: z.string().optional().describe('As typed, if `text` is not'),
  sentAt: z.number(),
});

/** An undo repeats the decision that it takes back. `by` and `at` are those of the undo. */
const undoEntrySchema = decisionEntrySchema.extend({ type: z.literal('undo'), decidedBy: z.string() });

export const auditEntrySchema = z.discriminatedUnion('type', [
  decisionEntrySchema,
  undoEntrySchema,
  entry.extend({
    type: z.literal('term'),
    ...temporaryTermSchema.shape,
    removed: z.literal(true).optional().describe('It was removed before it expired'),
  }),
  entry.extend({ type: z.literal('sanction'), ...sanctionSchema.shape }),
  entry.extend({ type: z.literal('lift'), user: z.string(), kind: z.enum(SANCTION_KINDS) }),
  entry.extend({ type: z.literal('ban-refused'), user: z.string() }),
  entry.extend({ type: z.literal('prune'), before: z.number(), ...pruneAnswerSchema.shape }),
  entry.extend({ type: z.literal('proposal'), accepted: z.boolean(), dictionary: z.string(), phrase: z.string() }),
  entry.extend({ type: z.literal('erasure'), user: z.string() }),
]);

const time = z
  .string()
  .transform((text) => (/^\d{5,15}$/.test(text) ? Number(text) : Date.parse(text)))
  .pipe(z.number('must be a date such as 2026-01-31, or milliseconds since 1970').min(0));

const auditFilter = {
  type: z
    .enum(['decision', 'undo', 'term', 'sanction', 'lift', 'ban-refused', 'prune', 'proposal', 'erasure'])
    .optional(),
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

export type DecisionEntry = Matching<z.infer<typeof decisionEntrySchema>, DecisionPush>;
export type UndoEntry = Matching<z.infer<typeof undoEntrySchema>, UndoPush>;
export type AuditEntry = z.infer<typeof auditEntrySchema>;
export type AuditFilter = Pick<AuditQuery, keyof typeof auditFilter>;
export type AuditQuery = z.infer<typeof auditQuerySchema>;
export type AuditPage = z.infer<typeof auditPageSchema>;
export type ExportQuery = z.infer<typeof exportQuerySchema>;
export type Erasure = z.infer<typeof erasureSchema>;
