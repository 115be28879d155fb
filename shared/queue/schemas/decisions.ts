/** The schemas of the requests that decide cases. */
import { z } from 'zod';
import { bulkAnswerSchema, selectionSchema } from './bulk.ts';
import { caseFilterSchema, caseSchema, releaseRequestSchema } from './cases.ts';
import { decision, note } from './fields.ts';
import { sanctionRequestSchema } from './sanctions.ts';

export const decisionRequestSchema = releaseRequestSchema.extend({
  decision,
  note: note.optional(),
  sanction: sanctionRequestSchema.optional().describe('On the sender; it never shortens one in force'),
  also: z.enum(['user', 'text']).optional().describe('Decide alike every waiting case of this user, or with this text'),
  filter: caseFilterSchema.optional().describe('With `also`: only the cases that pass this filter'),
  asOf: selectionSchema.shape.asOf,
  sanctionAll: z.boolean().optional().describe('With `also`: give the sanction to the sender of every case'),
  allow: z
    .strictObject({ phrase: z.string().max(1000), dictionary: z.string().max(200).optional() })
    .optional()
    .describe("With dismiss: propose an allow phrase, by default for the first hit's dictionary"),
});

export const decisionAnswerSchema = bulkAnswerSchema.extend({
  case: caseSchema,
  decided: z.number().describe('This case, and those that `also` covered'),
});

export type DecisionRequest = z.infer<typeof decisionRequestSchema>;
export type DecisionAnswer = z.infer<typeof decisionAnswerSchema>;
