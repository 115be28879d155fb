import { KEYS } from '../../../shared/queue/keys.ts';
import { applyEffects } from '../../../shared/queue/script.ts';
import type { DecisionParts } from './close.ts';
import { carryOutPlan } from './decide.ts';
import { progressEffect } from './operation.ts';
import { carryOutUndo } from './undo.ts';

/** Finishes the decisions and undos whose gateways have stopped working on them. */
export async function takeOverOperations(parts: DecisionParts): Promise<void> {
  const { redis } = parts;
  for (const id of await redis.zrangebyscore(KEYS.unfinished, 0, Date.now(), 'LIMIT', 0, 10)) {
    const [state, summary, plan] = await redis.hmget(KEYS.operation + id, 'state', 'summary', 'plan');
    if (!summary || !plan) {
      await redis.zrem(KEYS.unfinished, id);
      continue;
    }
    // This only saves work. Two gateways may carry out one operation at the same time.
    await applyEffects(redis, [progressEffect(id)]);
    await (state === 'undoing' ? carryOutUndo : carryOutPlan)(parts, JSON.parse(summary), JSON.parse(plan));
  }
}
