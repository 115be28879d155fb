/** Tells a Redis that cannot serve for now from a fault of ours. */
import { HushgateError } from '../errors.ts';

const REFUSAL = /\b(OOM|LOADING|READONLY|MISCONF|CLUSTERDOWN|MASTERDOWN|NOREPLICAS|TRYAGAIN|BUSY)\b/;
/** ioredis gives most of these no class and no code. The connection may be a thread's, or be back already. */
const NO_CONNECTION =
  /Connection is closed|connection close|max retries per request|enableOfflineQueue|Too many Cluster redirections/;
const OUT_OF_REACH = 'out of reach';

/** The cause in a word or two, or `undefined` if this error is no outage. */
export function outageOf({ message }: Error): string | undefined {
  return REFUSAL.exec(message)?.[0] ?? (NO_CONNECTION.test(message) ? OUT_OF_REACH : undefined);
}

export const redisUnavailable = (cause = OUT_OF_REACH) =>
  new HushgateError('unavailable', `Redis cannot serve this now (${cause}); try again`);
