/** What a gateway and its shipping thread send to each other. */
import type { RedisAddress } from '../../shared/redis/connection.ts';
import type { EnqueueRules } from './enqueue.ts';

export interface ThreadData extends EnqueueRules {
  address: RedisAddress;
}

/** Asks the thread to ship one batch of a journal segment, starting at the byte `from`. */
export interface ShipRequest extends Pick<EnqueueRules, 'strikes'> {
  segment: string;
  fd: number;
  from: number;
  size: number;
}

export interface ShipResult {
  /** How many of the segment's bytes Redis has now. */
  shipped: number;
  /** How many lines were skipped because they were damaged. */
  damaged: number;
  /** The time of the last case in the batch. */
  lastAt: number | undefined;
}

export type ShipReply = ShipResult | { fault: string };
