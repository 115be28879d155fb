/** Separates errors that mean Redis is temporarily unavailable from errors that are bugs in the gateway. */
import { HushgateError } from '../errors.ts';

const REFUSAL = /\b(OOM|LOADING|READONLY|MISCONF|CLUSTERDOWN|MASTERDOWN|NOREPLICAS|TRYAGAIN|BUSY)\b/;
/**
 * These errors are recognized by their text, because ioredis gives most of them no class or code. The connection's
 * state cannot be used: it may belong to a thread, or may have recovered already.
 */
const NO_CONNECTION =
  /Connection is closed|connection close|max retries per request|enableOfflineQueue|Too many Cluster redirections/;
const OUT_OF_REACH = 'out of reach';

/** Returns the cause of an outage in a word or two, or `undefined` if the error is not an outage. */
export function outageOf({ message }: Error): string | undefined {
  return REFUSAL.exec(message)?.[0] ?? (NO_CONNECTION.test(message) ? OUT_OF_REACH : undefined);
}

export const redisUnavailable = (cause = OUT_OF_REACH) =>
  new HushgateError('unavailable', `Redis cannot serve this now (${cause}); try again`);
