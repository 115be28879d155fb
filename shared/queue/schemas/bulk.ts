/** The schemas of decisions on many cases, and of undoing a decision. */
import { z } from 'zod';
import { caseFilterSchema } from './cases.ts';
import { decision, name, note } from './fields.ts';
import { excerptSchema, roomCountsSchema } from './incidents.ts';
import { sanctionRequestSchema } from './sanctions.ts';

/** Says which waiting cases a bulk decision covers. */
export const selectionSchema = z.strictObject({
  user: name.optional().describe('Every waiting case of this user'),
  text: z.string().min(1).optional().describe('Or every one with this text, whatever its case and spacing'),
  ids: z.array(name).min(1).max(1000).optional().describe('Or these cases'),
  filter: caseFilterSchema.optional().describe('Only those that pass this filter. Alone, it selects all that do'),
  asOf: z.int().min(0).optional().describe("A preview's `asOf`. Later messages are then left alone"),
});

export const bulkRequestSchema = selectionSchema.extend({
  decision,
  note: note.optional(),
  sanction: sanctionRequestSchema.optional().describe('On the sender of each case that is decided'),
});

export const previewRequestSchema = selectionSchema.extend({
  include: name.optional().describe('The id of a claimed case to count too, for a decision with `also`'),
});

export const bulkPreviewSchema = z.object({
  cases: z.number(),
  users: z.number(),
  held: z.number().describe('How many of the cases are held messages, which a dismissal delivers'),
  rooms: roomCountsSchema.describe('Up to 20, those with the most cases first'),
  worst: excerptSchema.nullable().describe('The most severe'),
  asOf: z.number(),
});

export const bulkAnswerSchema = z.object({
  decided: z.number(),
  sanctioned: z.number().describe('How many senders got the sanction'),
  undo: z.string().describe('Give it to POST /v1/undo to take the decision back'),
  unfinished: z
    .literal(true)
    .optional()
    .describe('Redis failed meanwhile, so the counts are too low. A gateway finishes it later'),
});

export const undoRequestSchema = z.strictObject({ undo: z.string().min(1).max(200) });
export const undoAnswerSchema = z.object({
  reopened: z.number().describe('How many cases wait again'),
  lifted: z.number().describe('How many sanctions were taken back'),
});

export const pastDecisionListSchema = z.object({
  decisions: z
    .array(bulkAnswerSchema.extend({ decision, at: z.number(), first: excerptSchema.nullable() }))
    .describe("Up to 20 of the caller's decisions that have not been undone, newest first"),
});

export type Selection = z.infer<typeof selectionSchema>;
export type BulkRequest = z.infer<typeof bulkRequestSchema>;
export type BulkPreview = z.infer<typeof bulkPreviewSchema>;
export type BulkAnswer = z.infer<typeof bulkAnswerSchema>;
export type UndoAnswer = z.infer<typeof undoAnswerSchema>;
export type PastDecisionList = z.infer<typeof pastDecisionListSchema>;
