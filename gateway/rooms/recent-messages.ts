import { hash } from 'node:crypto';

const GENERATION_SIZE = 50_000;

/** Remembers at least the last 50,000 messages that their senders may retry, so that a room gets each of them once. */
export class RecentMessages {
  #newer = new Set<string>();
  #older = new Set<string>();

  /** The text is part of it: a sender that reuses an id for another message must not have that one dropped. */
  static fingerprint(parts: (string | undefined)[]): string {
    return hash('sha1', parts.join('\n'), 'base64');
  }

  /** False the first time that it is shown a fingerprint. */
  isRepeat(fingerprint: string): boolean {
    if (this.#newer.has(fingerprint) || this.#older.has(fingerprint)) return true;
    if (this.#newer.size >= GENERATION_SIZE) [this.#older, this.#newer] = [this.#newer, new Set()];
    // A copy: a slice of a bus message would keep all of that message alive.
    this.#newer.add(Buffer.from(fingerprint).toString());
    return false;
  }
}
