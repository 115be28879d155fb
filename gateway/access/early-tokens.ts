import type { Identity } from './tokens.ts';

/** An `iat` above this is in milliseconds. Read as seconds, it would be after the year 5000. */
const MAX_SECONDS = 1e11;
/** Clocks that are kept in step differ by less than this. */
const CLOCK_TOLERANCE_MS = 1000;
/** An issuer's clock is assumed to be at most this fast. An `iat` that is further ahead says nothing about the token. */
const MAX_CLOCK_LEAD_MS = 300_000;
const MAX_REMEMBERED = 50_000;

/** Returns when a token says that it was issued. A token without `iat` counts as older than any revocation. */
export const issuedAtMs = ({ iat = 0 }: Identity): number => (iat > MAX_SECONDS ? iat : iat * 1000);

/**
 * Remembers the tokens that were used before their own `iat`, as happens when the issuer's clock is fast. Their `iat`
 * cannot show that they were issued after a revocation, so the time of their first use is judged instead.
 */
export class EarlyTokens {
  readonly #seen = new Map<string, { identity: Identity; firstUsedAt: number }>();

  /** Remembers the token if its `iat` is in the future. */
  note(identity: Identity, now: number): void {
    if (issuedAtMs(identity) <= now || this.#seen.has(identity.tokenId)) return;
    if (this.#seen.size >= MAX_REMEMBERED) this.#seen.clear();
    this.#seen.set(identity.tokenId, { identity, firstUsedAt: now });
  }

  /** Tells whether the token was used early and may have been issued before the given time. */
  mayPredate(identity: Identity, time: number): boolean {
    const firstUsedAt = this.#seen.get(identity.tokenId)?.firstUsedAt;
    if (firstUsedAt === undefined) return false;
    if (firstUsedAt <= time) return true;
    const leadMs = issuedAtMs(identity) - firstUsedAt;
    if (leadMs > MAX_CLOCK_LEAD_MS) return true;
    return leadMs > CLOCK_TOLERANCE_MS && issuedAtMs(identity) - MAX_CLOCK_LEAD_MS <= time;
  }

  *[Symbol.iterator](): Generator<Identity> {
    for (const { identity } of this.#seen.values()) yield identity;
  }

  /** Forgets the tokens whose `iat` is well in the past, because any new revocation covers those anyway. */
  forgetOld(now: number): void {
    for (const identity of this) {
      if (issuedAtMs(identity) + MAX_CLOCK_LEAD_MS < now) this.#seen.delete(identity.tokenId);
    }
  }
}
