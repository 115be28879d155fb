import { HushgateError, messageOf } from '../errors.ts';
import { MAX_TIMER_MS, type Settings } from './options.ts';

export async function fetchToken({ token }: Settings): Promise<string> {
  try {
    const value: unknown = typeof token === 'string' ? token : await token();
    if (typeof value === 'string') return value.trim();
    throw new TypeError('it must give a string');
  } catch (cause) {
    throw new HushgateError('unavailable', `the "token" function failed: ${messageOf(cause)}`, { cause });
  }
}

/** Unverified, which will do: only a token that the gateway has accepted is read. */
export function claimsOf(token: string): { role?: string; exp?: number; iat?: number } {
  try {
    return JSON.parse(atob(token.split('.')[1].replaceAll('-', '+').replaceAll('_', '/')));
  } catch {
    return {};
  }
}

/** When to replace a token that is in use: with a third of its remaining life to spare. */
export function renewalDelayMs(token: string, now = Date.now()): number {
  const { exp = Number.POSITIVE_INFINITY, iat = Number.NEGATIVE_INFINITY } = claimsOf(token);
  const lifeMs = (exp - iat) * 1000;
  const leftMs = exp * 1000 - now;
  // A player's clock may be hours out. It is not believed if it puts the present outside the token's life.
  const believedMs = leftMs > 0 ? Math.min(leftMs, lifeMs) : lifeMs;
  return Math.min(Math.max((believedMs * 2) / 3, 500), MAX_TIMER_MS);
}
