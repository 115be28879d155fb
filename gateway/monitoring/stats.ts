import { z } from 'zod';

/** The whole fleet during one step. Counts are sums over gateways; latencies are the slowest gateway's. */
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

/** `GET /v1/stats`. Steps in which no gateway reached Redis are missing. */
export const statsSchema = z.object({ stepMs: z.number(), samples: z.array(sampleSchema) });
export type Stats = z.infer<typeof statsSchema>;
