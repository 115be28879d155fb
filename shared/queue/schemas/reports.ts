/** The schemas of reports and appeals. */
import { z } from 'zod';
import { name, note } from './fields.ts';

export const MAX_REASON_LENGTH = 500;

export const reportRequestSchema = z.strictObject({
  reporter: name,
  room: name,
  messageId: name,
  reason: z.string().max(MAX_REASON_LENGTH).optional(),
  user: name.optional().describe("The message's sender. It is used only if no gateway remembers the message"),
  text: z.string().min(1).optional().describe('The message as typed. It goes with `user`'),
});

export const reportSchema = z.object({
  caseId: z.string(),
  reporter: z.string(),
  reason: z.string().optional(),
  at: z.number(),
  weight: z.number().describe("From 0 to 2, by how the reporter's earlier reports ended. A first report weighs 1"),
});

export const appealRequestSchema = z.strictObject({ user: name, text: note.trim().min(1) });

export const contextCaseRequestSchema = z.strictObject({
  index: z.int().min(0).describe("The message's position in the case's `context`"),
  reason: z.string().max(MAX_REASON_LENGTH).optional(),
});

export const openedCaseSchema = z.object({ caseId: z.string() });

export type ReportRequest = z.infer<typeof reportRequestSchema>;
export type Report = z.infer<typeof reportSchema>;
export type AppealRequest = z.infer<typeof appealRequestSchema>;
export type ContextCaseRequest = z.infer<typeof contextCaseRequestSchema>;
export type OpenedCase = z.infer<typeof openedCaseSchema>;
