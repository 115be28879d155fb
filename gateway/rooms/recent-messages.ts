import { hash } from 'node:crypto';

const GENERATION_SIZE = 50_000;

/** Remembers at least the last 50,000 messages that their senders may retry, so that a room gets each of them once. */
export class RecentMessages {
  #newer = new Set<string>();
  #older = new Set<string>();

  /** Hashes a message. Include its text, so that a different message with a reused id is not dropped as a repeat. */
  static fingerprint(parts: (string | undefined)[]): string {
    return hash('sha1', parts.join('\n'), 'base64');
  }

  /** Records the fingerprint, and tells whether it had been recorded before. */
  isRepeat(fingerprint: string): boolean {
    if (this.#newer.has(fingerprint) || this.#older.has(fingerprint)) return true;
    if (this.#newer.size >= GENERATION_SIZE) [this.#older, this.#newer] = [this.#newer, new Set()];
    // The string is copied, because a slice of a bus message would keep that whole message in memory.
    this.#newer.add(Buffer.from(fingerprint).toString());
    return false;
  }
}
