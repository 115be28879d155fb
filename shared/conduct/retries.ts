import { type Action, RULE_ACTIONS } from '../filter/result.ts';
import type { FilteredMessage } from './check.ts';
import type { Sender, Senders } from './senders.ts';
import { hashOf, mix } from './text/fingerprint.ts';
import type { Traits } from './text/traits.ts';

/** How many of a sender's last messages are recognized when they are sent again. */
const KEPT = 8;

/** What the checks made of a message the first time. */
interface FirstOutcome {
  /** One bit for each check that fired. */
  checks: number;
  action: Action;
  severity: number;
}

/**
 * Recognizes a message that is sent again because its verdict was lost. A retry must not count as a flood or a repeat,
 * and must not pass if the first attempt was stopped.
 */
export class Retries {
  readonly #count: number;
  /** A ring of pairs of words: a message's key, and its outcome (checks, then 3 bits of action and 2 of severity). */
  readonly #ring: number;

  constructor(senders: Senders) {
    this.#count = senders.reserve();
    this.#ring = senders.reserve(8 * KEPT);
  }

  /** Gives a number that is the same for all attempts at one message, or 0 if the message cannot be retried. */
  static keyOf({ retryId, room }: FilteredMessage, traits: Traits): number {
    return retryId === undefined ? 0 : mix(mix(hashOf(retryId)) + hashOf(room)) ^ traits.hash || 1;
  }

  find(sender: Sender, key: number): FirstOutcome | undefined {
    const { words } = sender;
    const ring = sender.wordIndex(this.#ring);
    for (let pair = ring; pair < ring + 2 * KEPT; pair += 2) {
      if (words[pair] !== key) continue;
      const packed = words[pair + 1];
      return { checks: packed >>> 5, action: RULE_ACTIONS[((packed >> 2) & 7) - 1] ?? 'allow', severity: packed & 3 };
    }
    return undefined;
  }

  add(sender: Sender, key: number, checks: number, outcome: Omit<FirstOutcome, 'checks'> | undefined): void {
    const count = sender.get(this.#count);
    const pair = sender.wordIndex(this.#ring) + 2 * (count % KEPT);
    const action = outcome && outcome.action !== 'allow' ? RULE_ACTIONS.indexOf(outcome.action) + 1 : 0;
    sender.words[pair] = key;
    sender.words[pair + 1] = (checks << 5) | (action << 2) | (outcome?.severity ?? 0);
    sender.set(this.#count, count + 1);
  }
}
