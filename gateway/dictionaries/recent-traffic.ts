import { hashOf } from '../../shared/conduct/text/fingerprint.ts';
import type { PreviewMessage } from '../../shared/dictionary/api.ts';

/** Longer messages are left out, which bounds the memory as well as the count. */
const MAX_TEXT_LENGTH = 1000;

interface SentMessage extends PreviewMessage {
  user: string | undefined;
  at: number;
  joinedAt: number | undefined;
}

/**
 * Keeps the last messages that this gateway checked, for previews. They stay in memory. A sender's name is not kept,
 * only a hash that tells which messages have the same sender.
 */
export class RecentTraffic {
  readonly capacity: number;
  // The arrays form one ring buffer, so that keeping a message allocates nothing.
  readonly #texts: string[] = [];
  readonly #rooms: PreviewMessage['room'][] = [];
  readonly #roles: PreviewMessage['roles'][] = [];
  /** Zero stands for a message with no user. */
  readonly #senders: Int32Array;
  /** NaN stands for a message that was erased. */
  readonly #times: Float64Array;
  /** NaN stands for a message with no `joinedAt`. */
  readonly #joinTimes: Float64Array;
  #next = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.#senders = new Int32Array(capacity);
    this.#times = new Float64Array(capacity);
    this.#joinTimes = new Float64Array(capacity);
  }

  observe({ text, room, roles, user, at, joinedAt }: SentMessage): void {
    if (this.capacity === 0 || text.length > MAX_TEXT_LENGTH) return;
    const slot = this.#next;
    this.#texts[slot] = text;
    this.#rooms[slot] = room;
    this.#roles[slot] = roles;
    this.#senders[slot] = user === undefined ? 0 : hashOf(user);
    this.#times[slot] = at;
    this.#joinTimes[slot] = joinedAt ?? Number.NaN;
    this.#next = slot + 1 === this.capacity ? 0 : slot + 1;
  }

  /** Another sender with the same hash loses their messages too, which does a preview no harm. */
  forget(user: string): void {
    const sender = hashOf(user);
    for (const slot of this.#slots()) {
      if (this.#senders[slot] !== sender) continue;
      this.#texts[slot] = '';
      this.#rooms[slot] = this.#roles[slot] = undefined;
      this.#times[slot] = Number.NaN;
    }
  }

  /** Returns the latest messages, newest first. */
  list(limit = this.capacity): PreviewMessage[] {
    return this.#slots()
      .reverse()
      .slice(0, limit)
      .map((slot) => ({ text: this.#texts[slot], room: this.#rooms[slot], roles: this.#roles[slot] }));
  }

  /** Returns the messages, oldest first, with their times and with hashes in the place of their senders. */
  withSenders(): SentMessage[] {
    return this.#slots().map((slot) => ({
      text: this.#texts[slot],
      room: this.#rooms[slot],
      roles: this.#roles[slot],
      user: this.#senders[slot] === 0 ? undefined : `${this.#senders[slot]}`,
      at: this.#times[slot],
      joinedAt: Number.isNaN(this.#joinTimes[slot]) ? undefined : this.#joinTimes[slot],
    }));
  }

  /** The slots in use, oldest first. */
  #slots(): number[] {
    const { length } = this.#texts;
    return this.#texts
      .map((_, place) => (this.#next + place) % length)
      .filter((slot) => !Number.isNaN(this.#times[slot]));
  }
}
