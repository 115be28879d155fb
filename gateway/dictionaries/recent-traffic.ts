import type { PreviewMessage } from '../../shared/dictionary/api.ts';

/** Longer messages are left out, which bounds the memory as well as the count. */
const MAX_TEXT_LENGTH = 1000;

/** Keeps the last messages that this gateway checked, for previews. They stay in memory, without their senders. */
export class RecentTraffic {
  readonly capacity: number;
  // The three arrays form one ring buffer, so that keeping a message allocates nothing.
  readonly #texts: string[] = [];
  readonly #rooms: PreviewMessage['room'][] = [];
  readonly #roles: PreviewMessage['roles'][] = [];
  #next = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  observe(text: string, room: string | undefined, roles: readonly string[] | undefined): void {
    if (this.capacity === 0 || text.length > MAX_TEXT_LENGTH) return;
    const at = this.#next;
    this.#texts[at] = text;
    this.#rooms[at] = room;
    this.#roles[at] = roles;
    this.#next = at + 1 === this.capacity ? 0 : at + 1;
  }

  /** Returns the messages, newest first. */
  list(): PreviewMessage[] {
    const { length } = this.#texts;
    return this.#texts.map((_, age) => {
      const at = (this.#next - 1 - age + length) % length;
      return { text: this.#texts[at], room: this.#rooms[at], roles: this.#roles[at] };
    });
  }
}
