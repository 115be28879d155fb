import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { ALL_ROOMS } from '../../access/room-scope.ts';
import { LAST_URGENT_SCORE, readIncidents } from '../incidents/read.ts';
import { postJson } from '../webhooks/post.ts';
import { alertBody, incidentLine, timeOutLine } from './wording.ts';

export interface AlertParts {
  redis: RedisClient;
  url: string;
  holdTimeoutMs: number;
}

/** An incident that is still urgent and unclaimed after this long is announced again. */
const REMIND_AFTER_MS = 1_800_000;
/** All gateways together post at most once in this time, which is within the limits of Slack and Discord. */
const PAUSE_MS = 5000;
const ANSWER_TIMEOUT_MS = 4000;
/** A held message is near its time-out in the last fifth of its time. */
const NEAR_SHARE = 0.2;
/** With this many incidents, a post stays under Discord's limit of 2,000 characters. */
const MAX_LINES = 3;
const MAX_LOOKED_AT = 100;

/**
 * Posts one alert, if anything needs a person and has not been announced. Things are marked as announced only after
 * the post succeeds, so a failed post is tried again after the pause.
 */
export async function sendAlerts({ redis, url, holdTimeoutMs }: AlertParts): Promise<void> {
  const nearMs = Math.ceil(holdTimeoutMs * NEAR_SHARE);
  const now = Date.now();
  const [urgent, [, firstTimeOut]] = await Promise.all([
    redis.zrangebyscore(KEYS.incidents, 0, LAST_URGENT_SCORE, 'LIMIT', 0, MAX_LOOKED_AT),
    redis.zrangebyscore(KEYS.held, now, now + nearMs, 'WITHSCORES', 'LIMIT', 0, 1),
  ]);
  const subjects = firstTimeOut ? [...urgent, 'held'] : urgent;
  if (subjects.length === 0) return;
  const announced = await redis.mget(subjects.map((subject) => KEYS.alerted + subject));
  const fresh = subjects.filter((_, index) => announced[index] === null);
  const ids = fresh.filter((subject) => subject !== 'held');
  const incidents = (await readIncidents(redis, ids, ALL_ROOMS)).filter(({ claimedBy }) => claimedBy === undefined);

  const lines = incidents.slice(0, MAX_LINES).map(incidentLine);
  if (incidents.length > MAX_LINES) lines.push(`There are ${incidents.length - MAX_LINES} more urgent incidents.`);
  const marks = incidents.map(({ id }): [string, number] => [id, REMIND_AFTER_MS]);
  if (fresh.includes('held')) {
    lines.push(timeOutLine(await redis.zcount(KEYS.held, now, now + nearMs), Number(firstTimeOut) - now));
    marks.push(['held', nearMs]);
  }
  if (lines.length === 0 || !(await redis.set(`${KEYS.alerted}pause`, '', 'PX', PAUSE_MS, 'NX'))) return;
  await postJson(url, alertBody(lines), {}, ANSWER_TIMEOUT_MS);
  await Promise.all(marks.map(([subject, forMs]) => redis.set(KEYS.alerted + subject, '', 'PX', forMs)));
}
