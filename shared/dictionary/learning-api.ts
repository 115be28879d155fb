/** The schemas of learning a model from the moderators' decisions. */
import { z } from 'zod';
import { RULE_ACTIONS } from '../filter/result.ts';
import type { ModelRule } from '../filter/schema.ts';

export const DEFAULT_FALSE_ALARMS = 0.005;
export const MAX_FALSE_ALARMS = 0.2;

const label = z.string().min(1).max(200);

export const learnRequestSchema = z.strictObject({
  category: label.optional().describe("Learn from this category's cases. It is also the rule's category"),
  incidents: z.array(label).min(1).max(100).optional().describe("Learn from these incidents' cases"),
  falseAlarms: z
    .number()
    .positive()
    .max(MAX_FALSE_ALARMS)
    .default(DEFAULT_FALSE_ALARMS)
    .describe('The share of ordinary messages that the model may hit'),
  action: z.enum(RULE_ACTIONS).optional().describe("The rule's action. The default is flag"),
});

export const learnedSchema = z.object({
  rule: z.looseObject({}).describe('The `model` rule, to preview and add to a dictionary'),
  messages: z
    .object({ bad: z.number(), ordinary: z.number(), dismissed: z.number() })
    .describe('How many different messages it learned from'),
  threshold: z.number(),
  recall: z.number().describe('The share of bad messages that were hit while they were kept out of training'),
  falseAlarms: z.number().describe('The same share of ordinary messages'),
  warnings: z.array(z.string()),
});

const removed = z.number().describe('How many of its messages were removed');

export const learningSourcesSchema = z.object({
  categories: z.array(z.object({ category: z.string(), removed })).describe('The most removals first'),
  incidents: z
    .array(z.object({ id: z.string(), removed, text: z.string().describe('The start of one of its messages') }))
    .describe('Up to 100, the most removals first'),
});

export type LearnRequest = z.infer<typeof learnRequestSchema>;
export type Learned = Omit<z.infer<typeof learnedSchema>, 'rule'> & { rule: ModelRule };
export type LearningSources = z.infer<typeof learningSourcesSchema>;
