import type { Checked } from '../../moderation/checked.ts';
import { quote } from '../../moderation/quote.ts';

export const CONTEXT_MESSAGES = 5;
const MAX_TEXT_LENGTH = 300;

/** A ring buffer of a room's last messages. Slot `next` is the oldest, and the next to be overwritten. */
class RecentMessages {
  readonly users = new Array<string | undefined>(CONTEXT_MESSAGES).fill(undefined);
  readonly texts = new Array<string | undefined>(CONTEXT_MESSAGES).fill(undefined);
  readonly ids = new Array<string>(CONTEXT_MESSAGES).fill('');
  readonly times = new Float64Array(CONTEXT_MESSAGES);
  next = 0;
}

/**
 * Keeps the last messages of the most recently active rooms. Rooms are kept in two maps, and the older map is dropped
 * when the newer one is full. `add` is called for every message, so it allocates nothing.
 */
export class RoomContext {
  readonly #generationSize: number;
  #newer = new Map<string, RecentMessages>();
  #older = new Map<string, RecentMessages>();

  constructor(maxRooms: number) {
    this.#generationSize = Math.ceil(maxRooms / 2);
  }

  add({ messageId, room, user, text, at }: Checked): void {
    if (room === undefined || this.#generationSize === 0) return;
    const ring = this.#newer.get(room) ?? this.#promote(room);
    const slot = ring.next;
    ring.users[slot] = user;
    ring.texts[slot] = contextTextOf(text);
    ring.ids[slot] = messageId;
    ring.times[slot] = at;
    ring.next = slot === CONTEXT_MESSAGES - 1 ? 0 : slot + 1;
  }

  /** Returns a room's last messages as a JSON list of `ContextRow`s, oldest first. */
  jsonOf(room: string | undefined): string {
    const ring = room === undefined ? undefined : (this.#newer.get(room) ?? this.#older.get(room));
    if (!ring) return '[]';
    let rows = '';
    for (let step = 0; step < CONTEXT_MESSAGES; step++) {
      const slot = (ring.next + step) % CONTEXT_MESSAGES;
      const text = ring.texts[slot];
      if (text !== undefined)
        rows += `${rows && ','}[${quote(ring.users[slot])},${quote(text)},${ring.times[slot]},${quote(ring.ids[slot])}]`;
    }
    return `[${rows}]`;
  }

  forget(user: string): void {
    for (const ring of [...this.#newer.values(), ...this.#older.values()]) {
      for (let slot = 0; slot < CONTEXT_MESSAGES; slot++)
        if (ring.users[slot] === user) ring.users[slot] = ring.texts[slot] = undefined;
    }
  }

  #promote(room: string): RecentMessages {
    const ring = this.#older.get(room) ?? new RecentMessages();
    if (this.#newer.size >= this.#generationSize) [this.#older, this.#newer] = [this.#newer, new Map()];
    this.#newer.set(room, ring);
    return ring;
  }
}

export const contextTextOf = (text: string): string => (text.length > MAX_TEXT_LENGTH ? shortened(text) : text);

/** Returns a copy, because a slice would keep the whole text in memory. */
const shortened = (text: string): string =>
  Buffer.from(`${text.slice(0, MAX_TEXT_LENGTH - 1).replace(/[\ud800-\udbff]$/, '')}…`).toString();
