import { z } from 'zod';

/**
 * A sample describes all gateways during one step. Counts are summed, and latencies are those of the slowest gateway.
 */
export const sampleSchema = z.object({
  at: z.number().describe('When the step ended, in milliseconds since 1970'),
  messages: z.number(),
  hits: z.number().describe('Messages with at least one hit'),
  connections: z.number(),
  latencyP50Ms: z.number().describe("From a message's arrival to its verdict; 0 in a step with no message"),
  latencyP99Ms: z.number(),
  queueWaiting: z.number(),
  queueAgeMs: z.number().describe('How long the oldest waiting case has waited'),
});
export type Sample = z.infer<typeof sampleSchema>;

/** The answer to `GET /v1/stats`. A step is missing if no gateway could reach Redis during it. */
export const statsSchema = z.object({ stepMs: z.number(), samples: z.array(sampleSchema) });
export type Stats = z.infer<typeof statsSchema>;
