/**
 * Every change to review is one Lua script, so it happens completely or not at all, even if a gateway dies. The script
 * checks that the change may happen. Most of the change itself is worked out in TypeScript, as a list of effects.
 */
import type { RedisClient } from '../redis/connection.ts';
import { loadScript, type ScriptArgument } from '../redis/script.ts';
import { BULLMQ_CONSTANTS } from './bullmq.ts';
import { LESSER_CASES, LESSER_WINDOW_MS, URGENCY_STEP, WAVE_WINDOW_MS } from './incidents/rules.ts';
import { KEYS } from './keys.ts';

/** A write for a script to apply: a Redis command or a function of `lua/includes/effects.lua`, and its arguments. */
export type Effect = string[];

export const MAX_SANCTIONS = 100_000;
const MAX_PENDING_BANS = 1000;

/** New cases may fill this share of Redis's `maxmemory`. The rest is for decisions, sanctions and dictionaries. */
export const MEMORY_SHARE_FOR_CASES = 0.7;

/** A retried message finds its case while the job exists. A marker covers this long a time if the job goes sooner. */
const RETRY_WINDOW_SECONDS = 86_400;

const INCIDENT_CONSTANTS = { LESSER_CASES, LESSER_WINDOW_MS, URGENCY_STEP, WAVE_WINDOW_MS };

/** Every script in `lua/` can use these. */
const CONSTANTS = {
  ...BULLMQ_CONSTANTS,
  ...INCIDENT_CONSTANTS,
  keys: KEYS,
  MAX_SANCTIONS,
  MAX_PENDING_BANS,
  MEMORY_SHARE_FOR_CASES,
  RETRY_WINDOW_SECONDS,
};

/** Loads `lua/NAME.lua`. All keys share one Cluster slot, so a script declares just one key, by which it is routed. */
export function queueScript<Answer>(name: string): (redis: RedisClient, args?: ScriptArgument[]) => Promise<Answer> {
  const script = loadScript<Answer>(`shared/queue/lua/${name}.lua`, CONSTANTS);
  return (redis, args) => script(redis, [KEYS.log], args);
}

const applyEffectsScript = queueScript<null>('apply-effects');

/** Applies effects that need no check first, all of them or none. */
export const applyEffects = (redis: RedisClient, effects: Effect[]): Promise<null> =>
  applyEffectsScript(redis, [JSON.stringify(effects)]);
