import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { isReady, type RedisClient } from '../../shared/redis/connection.ts';

/**
 * Runs some work again and again while Redis is ready, one run at a time. A run of failures is logged once. Returns a
 * function that stops it, without waiting for a run that is under way.
 */
export function repeat(
  { redis, log }: { redis: RedisClient; log: Log },
  everyMs: number,
  what: string,
  work: () => Promise<void>,
): () => void {
  let [running, failing] = [false, false];
  const timer = setInterval(async () => {
    if (running || !isReady(redis)) return;
    running = true;
    try {
      await work();
      failing = false;
    } catch (error) {
      if (!failing) log.warn({ cause: messageOf(error) }, `Cannot ${what}; trying again`);
      failing = true;
    }
    running = false;
  }, everyMs).unref();
  return () => {
    clearInterval(timer);
    failing = true;
  };
}
