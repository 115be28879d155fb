/** Says how many points a case gives, and reads what the ladder has made of a user's points. */

import type { LadderStep } from '../../../shared/conduct/strikes.ts';
import { HushgateError } from '../../../shared/errors.ts';
import type { PendingBan, SenderRecord } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { caseKindOf } from '../cases/kinds.ts';
import type { CaseRequest } from '../journal/case-request.ts';
import type { ReviewPolicy } from '../review-policy.ts';

const readScript =
  queueScript<[points: string | null, pendingBan: string | null, settings: string | null]>('read-strikes');
const refuseScript = queueScript<0 | 1>('refuse-ban');

export function pointsOf(request: CaseRequest, policy: ReviewPolicy | undefined): number {
  const { user, roles, severity = 0, additions } = request;
  if (!policy?.strikes || user === undefined || roles?.some((role) => policy.exempt?.includes(role))) return 0;
  if (!caseKindOf(additions ?? {}).isEvidence) return 0;
  return policy.strikes.points[Math.max(1, severity, additions?.severity ?? 0) - 1];
}

/** Returns the fields of a sender's record that come from strikes. A user with no points has none of them. */
export async function strikesOf(
  redis: RedisClient,
  user: string,
): Promise<Pick<SenderRecord, 'strikes' | 'pendingBan'>> {
  const [pointsText, pendingBan, settings] = await readScript(redis, [user, Date.now()]);
  const points = Number(pointsText);
  const ladder: LadderStep[] = settings === null ? [] : JSON.parse(settings).ladder;
  return {
    ...(pointsText !== null && { strikes: { points, next: ladder.find((step) => step.points > points) } }),
    ...(pendingBan !== null && { pendingBan: JSON.parse(pendingBan) }),
  };
}

/** Lists the bans that wait for a moderator, oldest first. */
export const listPendingBans = async (redis: RedisClient): Promise<PendingBan[]> =>
  (await redis.hvals(KEYS.pendingBans)).map((json): PendingBan => JSON.parse(json)).sort((a, b) => a.at - b.at);

const noPendingBan = (user: string) =>
  new HushgateError('not_found', `no ban of ${JSON.stringify(user)} waits; it may have been dealt with`);

export async function requirePendingBan(redis: RedisClient, user: string): Promise<PendingBan> {
  const json = await redis.hget(KEYS.pendingBans, user);
  if (json === null) throw noPendingBan(user);
  return JSON.parse(json);
}

export async function refuseBan(redis: RedisClient, user: string, by: string): Promise<void> {
  const entry = JSON.stringify({ type: 'ban-refused', user, by, at: Date.now() });
  if (!(await refuseScript(redis, [user, entry]))) throw noPendingBan(user);
}
