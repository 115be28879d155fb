import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Action } from '../../../shared/filter/filter.ts';
import type { ContextRow } from '../../../shared/queue/case.ts';
import type { Checked } from '../../moderation/checked.ts';
import type { CaseRequest } from '../journal/case-request.ts';
import { CONTEXT_MESSAGES, contextTextOf } from '../journal/room-context.ts';

/** What is kept only for a message that was not simply allowed. */
interface Judgement {
  masked: string;
  action: Action;
  hitsJson: string | undefined;
  hasCase: boolean;
  /** The kind of that case. */
  kind: string | undefined;
}

export interface RememberedMessage extends Partial<Judgement> {
  messageId: string;
  user: string | null;
  room: string;
  text: string;
  at: number;
  published: boolean;
}

/** The texts may have this many characters on average. Past that, fewer messages are kept. */
const AVERAGE_LENGTH = 200;
/** A scan lets other work run after this many messages. */
const SCAN_STEP = 500;

/**
 * The last messages that this gateway checked in any room, as they were typed. Reports take their text from here, and
 * so do the copies of a wave that made no case. The arrays form one ring buffer, so an allowed message allocates
 * nothing. A slot with no text is empty.
 */
export class MessageMemory {
  readonly #capacity: number;
  readonly #contextSize: number;
  readonly #ids: string[] = [];
  readonly #users: (string | undefined)[] = [];
  readonly #rooms: string[] = [];
  readonly #texts: (string | undefined)[] = [];
  readonly #judgements: (Judgement | undefined)[] = [];
  readonly #times: Float64Array;
  readonly #published: Uint8Array;
  /** These count messages from the start. A message's slot is its number modulo the capacity. */
  #oldest = 0;
  #next = 0;
  #characters = 0;

  constructor(capacity: number, givesContext: boolean) {
    this.#contextSize = givesContext ? CONTEXT_MESSAGES : 0;
    this.#capacity = capacity;
    this.#times = new Float64Array(capacity);
    this.#published = new Uint8Array(capacity);
  }

  add(message: Checked & CaseRequest): void {
    const { room, text, action, reviewHitsJson: hitsJson, additions } = message;
    if (room === undefined || this.#capacity === 0) return;
    if (this.#next - this.#oldest === this.#capacity) this.#clear(this.#oldest++ % this.#capacity);
    const slot = this.#next++ % this.#capacity;
    const hasCase = hitsJson !== undefined || additions !== undefined;
    this.#ids[slot] = message.messageId;
    this.#users[slot] = message.user;
    this.#rooms[slot] = room;
    this.#texts[slot] = text;
    this.#times[slot] = message.at;
    this.#published[slot] = Number(message.published && !message.shadow);
    this.#judgements[slot] =
      action === 'allow' && !hasCase
        ? undefined
        : { masked: message.masked, action, hitsJson, hasCase, kind: additions?.kind };
    this.#characters += this.#sizeOf(slot);
    while (this.#characters > this.#capacity * AVERAGE_LENGTH && this.#oldest < this.#next - 1)
      this.#clear(this.#oldest++ % this.#capacity);
  }

  /** Finds the latest message with this id, and the messages of its room that came just before it. */
  find(room: string, messageId: string): { message: RememberedMessage; context: ContextRow[] } | undefined {
    let message: RememberedMessage | undefined;
    const context: ContextRow[] = [];
    for (let number = this.#next - 1; number >= this.#oldest; number--) {
      if (message && context.length === this.#contextSize) break;
      const slot = number % this.#capacity;
      if (this.#rooms[slot] !== room || (!message && this.#ids[slot] !== messageId)) continue;
      const found = this.#read(slot);
      if (message && found) context.unshift([found.user, contextTextOf(found.text), found.at, found.messageId]);
      message ??= found;
    }
    return message && { message, context };
  }

  /** Shows `visit` each message from the newest back to a time, until it returns false. It never holds the event loop long. */
  async scan(fromAt: number, visit: (message: RememberedMessage) => boolean): Promise<void> {
    for (let number = this.#next - 1; number >= this.#oldest; number--) {
      const message = this.#read(number % this.#capacity);
      if (message && (message.at < fromAt || !visit(message))) return;
      if (number % SCAN_STEP === 0) await nextTurn();
    }
  }

  forget(user: string): void {
    for (let slot = 0; slot < this.#users.length; slot++) if (this.#users[slot] === user) this.#clear(slot);
  }

  #read(slot: number): RememberedMessage | undefined {
    const text = this.#texts[slot];
    if (text === undefined) return undefined;
    return {
      messageId: this.#ids[slot],
      user: this.#users[slot] ?? null,
      room: this.#rooms[slot],
      text,
      at: this.#times[slot],
      published: this.#published[slot] === 1,
      ...this.#judgements[slot],
    };
  }

  #sizeOf(slot: number): number {
    return (this.#texts[slot]?.length ?? 0) + (this.#judgements[slot]?.hitsJson?.length ?? 0);
  }

  #clear(slot: number): void {
    this.#characters -= this.#sizeOf(slot);
    this.#texts[slot] = this.#users[slot] = this.#judgements[slot] = undefined;
  }
}
