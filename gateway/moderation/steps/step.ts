import type { Message } from '../message.ts';

/** Looks at one message as it arrives. If it sets the message's `error`, the message is answered at once. */
export type ArrivalStep = (message: Message) => void;

/** Works on a batch, and may wait for a thread. Several batches are in this step at the same time. */
export type ThreadStep = (batch: readonly Message[]) => Promise<void>;

/** Works on one batch at a time, in the order of arrival. It must leave alone the messages that have an `error`. */
export type OrderedStep = (batch: readonly Message[]) => void;

/** What happens to a message between its arrival and its verdict. */
export interface Steps {
  onArrival: readonly ArrivalStep[];
  onThread: ThreadStep;
  inOrder: readonly OrderedStep[];
}
