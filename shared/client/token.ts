import { HushgateError, messageOf } from '../errors.ts';
import { claimsOf } from '../protocol/claims.ts';
import { MAX_TIMER_MS, type Settings } from './options.ts';

export async function fetchToken({ token }: Settings): Promise<string> {
  if (typeof token === 'string') return token.trim();
  try {
    const value: unknown = await token();
    // Anything else, such as a proxy's error page, would be refused by the gateway, and end the client for good.
    if (typeof value === 'string' && claimsOf(value.trim())) return value.trim();
    throw new TypeError('it must give a JWT, as a string');
  } catch (cause) {
    throw new HushgateError('unavailable', `the "token" function failed: ${messageOf(cause)}`, { cause });
  }
}

/** When to replace a token that is in use: with a third of its remaining life to spare. */
export function renewalDelayMs(token: string, now = Date.now()): number {
  const { exp = Number.POSITIVE_INFINITY, iat = Number.NEGATIVE_INFINITY } = claimsOf(token) ?? {};
  const lifeMs = (exp - iat) * 1000;
  const leftMs = exp * 1000 - now;
  // A player's clock may be hours out. It is not believed if it puts the present outside the token's life.
  const believedMs = leftMs > 0 ? Math.min(leftMs, lifeMs) : lifeMs;
  return Math.min(Math.max((believedMs * 2) / 3, 500), MAX_TIMER_MS);
}
