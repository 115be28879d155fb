/** The schemas of incidents, and of the requests that list, claim and decide them. */
import { z } from 'zod';
import { caseDetailSchema, caseSchema, leaseLengthSchema, leaseSchema, releaseRequestSchema } from './cases.ts';
import { decision, name, next, note, pageQuerySchema } from './fields.ts';
import { reportSchema } from './reports.ts';
import { sanctionRequestSchema } from './sanctions.ts';

export const INCIDENT_KINDS = ['wave', 'held', 'report', 'sender', 'appeal'] as const;

const kind = z.enum(INCIDENT_KINDS);

/** Enough of a case to show its message. */
export const excerptSchema = caseSchema.pick({
  id: true,
  user: true,
  room: true,
  text: true,
  masked: true,
  action: true,
  hits: true,
  severity: true,
  at: true,
});

export const roomCountsSchema = z.array(z.object({ room: z.string().nullable(), cases: z.number() }));

export const incidentSchema = z.object({
  id: z.string(),
  kind,
  cases: z.number().describe('How many undecided cases it has'),
  users: z.number().describe('How many senders they have'),
  rooms: roomCountsSchema.describe('The rooms with the most cases: 5 in a list, 20 in a claim, and 200 in a detail'),
  severity: z.number().describe('The highest among its cases'),
  urgent: z.boolean(),
  reports: z.number().describe('How many people reported its messages'),
  worst: excerptSchema.describe('The case that comes first in the queue'),
  firstAt: z.number(),
  lastAt: z.number(),
  heldUntil: z.number().optional().describe('When the first of its held messages runs out of time'),
  claimedBy: z.string().optional(),
});

export const incidentDetailSchema = incidentSchema.extend({
  worst: caseDetailSchema.describe("With its context and its sender's record"),
  variants: z
    .array(z.object({ variant: z.string(), cases: z.number(), example: excerptSchema }))
    .describe('The texts of its `messages`, the most frequent first. Only other letters make another variant'),
  senders: z
    .array(z.object({ user: z.string(), cases: z.number() }))
    .describe('Up to 1,000, or 50 in a claim, the most active first'),
  messages: z.array(excerptSchema).describe('Its 200 worst cases, or 10 in a claim, oldest first'),
  reported: z.array(reportSchema).describe('Up to 100 reports, the most trusted first'),
});

export const incidentQuerySchema = pageQuerySchema.extend({ kind: kind.optional() });
export const incidentPageSchema = z.object({ incidents: z.array(incidentSchema).describe('Most urgent first'), next });
export const incidentSummarySchema = z.object({ open: z.number(), urgent: z.number() });

export const incidentClaimRequestSchema = leaseLengthSchema.extend({
  kind: kind.optional(),
  except: z.array(name).max(200).optional().describe('Ids of incidents to pass over'),
});
export const incidentClaimSchema = leaseSchema.extend({ incident: incidentDetailSchema });

const names = z.array(name).max(1000);

const exceptSchema = z.union([
  names.describe('Ids of cases, or names of senders'),
  z.strictObject({ cases: names, users: names, rooms: names, variants: names }).partial(),
]);

export const incidentDecisionSchema = releaseRequestSchema.extend({
  decision: decision.describe("For an appeal, dismiss lifts the user's sanctions, and the others keep them"),
  note: note.optional(),
  sanction: sanctionRequestSchema.optional().describe('On the sender of each case that is decided'),
  except: exceptSchema.optional().describe('What to leave undecided'),
});

export const incidentPreviewSchema = incidentDecisionSchema.partial({ lease: true });

export type IncidentKind = z.infer<typeof kind>;
export type Excerpt = z.infer<typeof excerptSchema>;
export type Incident = z.infer<typeof incidentSchema>;
export type IncidentDetail = z.infer<typeof incidentDetailSchema>;
export type IncidentQuery = z.infer<typeof incidentQuerySchema>;
export type IncidentPage = z.infer<typeof incidentPageSchema>;
export type IncidentSummary = z.infer<typeof incidentSummarySchema>;
export type IncidentClaimRequest = z.infer<typeof incidentClaimRequestSchema>;
export type IncidentClaim = z.infer<typeof incidentClaimSchema>;
export type IncidentDecision = z.infer<typeof incidentDecisionSchema>;
