/**
 * The order of the queue. BullMQ scores a waiting job by its priority and a counter. We use the message's time in
 * seconds in place of the counter, so a case that spent an outage in a journal still comes before younger ones. A
 * score then has 18 bits left for parts of a second, which keeps 262 cases of one millisecond in their order.
 *
 * A rank is a score counted in those parts, which are called ticks. The indexes use ranks because they are whole
 * numbers: a small sorted set stores a fraction as text, and parses it again at every comparison.
 */
import { PRIORITY_STEP } from './bullmq.ts';

const TICKS_PER_SECOND = 2 ** 18;
const LAST_SEQUENCE = Math.floor(TICKS_PER_SECOND / 1000) - 1;

/** The lowest priority goes first. Held messages have 1 to 3, from the most severe down, and all others 4 to 6. */
export const priorityOf = (held: boolean, severity: number): number => (held ? 4 : 7) - severity;

/** `sequence` is the number of earlier cases with the same time. */
export function rankOf(priority: number, atMs: number, sequence = 0): number {
  const ticks = Math.ceil(((atMs % 1000) * TICKS_PER_SECOND) / 1000) + Math.min(sequence, LAST_SEQUENCE);
  return (priority * PRIORITY_STEP + Math.floor(atMs / 1000)) * TICKS_PER_SECOND + ticks;
}

export const scoreOfRank = (rank: number): number => rank / TICKS_PER_SECOND;
export const timeOfScore = (score: number): number => Math.floor((score % PRIORITY_STEP) * 1000);
