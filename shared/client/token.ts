import { HushgateError, messageOf } from '../errors.ts';
import { claimsOf } from '../protocol/claims.ts';
import { MAX_TIMER_MS, type Settings } from './options.ts';

export async function fetchToken({ token }: Settings): Promise<string> {
  if (typeof token === 'string') return token.trim();
  try {
    const value: unknown = await token();
    // Any other value, such as a proxy's error page, would be refused by the gateway, which would stop the client for
    // good.
    if (typeof value === 'string' && claimsOf(value.trim())) return value.trim();
    throw new TypeError('it must give a JWT, as a string');
  } catch (cause) {
    throw new HushgateError('unavailable', `the "token" function failed: ${messageOf(cause)}`, { cause });
  }
}

/** Returns the time to wait before renewing a token, which is two thirds of its remaining life. */
export function renewalDelayMs(token: string, now = Date.now()): number {
  const { exp = Number.POSITIVE_INFINITY, iat = Number.NEGATIVE_INFINITY } = claimsOf(token) ?? {};
  const lifeMs = (exp - iat) * 1000;
  const leftMs = exp * 1000 - now;
  // A player's clock may be hours wrong. It is ignored if it puts the current time outside the token's life.
  const believedMs = leftMs > 0 ? Math.min(leftMs, lifeMs) : lifeMs;
  return Math.min(Math.max((believedMs * 2) / 3, 500), MAX_TIMER_MS);
}
