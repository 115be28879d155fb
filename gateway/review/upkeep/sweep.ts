import type { Outcome } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { Config } from '../../../shared/settings/config.ts';
import { readCases } from '../cases/read.ts';
import { expireCases } from '../cases/removal.ts';
import { carryOutBotDecisions } from '../decisions/bot-decisions.ts';
import { closeCases, type DecisionParts } from '../decisions/close.ts';
import { walk } from '../paging.ts';

type SweepSettings = Pick<Config, 'holdFallback' | 'caseRetention' | 'auditRetention'>;

/** A gateway works on a backlog for this long, and the others leave it alone meanwhile. */
export const TURN_MS = 200;

const sweepScript = queueScript<0 | 1>('sweep');

/** Puts back abandoned cases, carries out bots' decisions, times out held messages and deletes old data. */
export async function sweep(parts: DecisionParts, settings: SweepSettings, hasTime: () => boolean): Promise<void> {
  const { redis } = parts;
  const now = Date.now();
  const closedBefore = now - settings.caseRetention;
  if (!(await sweepScript(redis, [now, closedBefore, Math.max(0, now - settings.auditRetention), TURN_MS]))) return;
  // Each kind of work gets at least one page, so a backlog of one kind cannot hold up the others.
  while ((await expireCases(redis, closedBefore)) && hasTime());
  while ((await carryOutBotDecisions(parts)) && hasTime());
  await timeOutHolds(parts, settings.holdFallback === 'deliver' ? 'dismiss' : 'confirm', hasTime);
}

/** A case that somebody has claimed is left to them until their lease ends. */
async function timeOutHolds(
  parts: DecisionParts,
  decision: Outcome['decision'],
  hasTime: () => boolean,
): Promise<void> {
  const { redis } = parts;
  for await (const positions of walk(redis, [{ sets: [KEYS.held], min: 0, max: Date.now() }])) {
    const ids = positions.map(({ id }) => id);
    const cases = await readCases(redis, ids);
    const gone = ids.filter((id) => !cases.some((each) => each.id === id));
    if (gone.length > 0) await redis.zrem(KEYS.held, gone);
    const outcome: Outcome = { decision, by: 'hold-timeout', source: 'timeout', at: Date.now() };
    const closings = cases.filter(({ state }) => state === 'waiting').map((each) => ({ case: each, outcome }));
    if ((await closeCases(parts, 'waiting', closings)).length > 0 && !hasTime()) return;
  }
}
