/** Counts moderators' work in the `counts` of each hour. */
import type { Case, Decision } from '../../../shared/queue/api.ts';
import { FigureChanges } from '../../../shared/queue/incidents/figures.ts';
import type { Effect } from '../../../shared/queue/script.ts';

/** Waiting times are counted in steps. Each step is this many times as long as the one before. */
export const WAIT_STEP = 1.4;

/** Counts a decision on one case, or with `-1` takes it back. */
export function workEffects(
  { by, decision, at }: { by: string; decision: Decision; at: number },
  decided: Case,
  change: 1 | -1,
): Effect[] {
  const changes = new FigureChanges();
  const step = Math.round(Math.log(Math.max(1, at - decided.at)) / Math.log(WAIT_STEP));
  changes.add('counts', at, `${decision}\t${by}`, change);
  changes.add('counts', at, `waited\t${step}`, change);
  if (change < 0) changes.add('counts', at, `undone\t${by}`);
  return changes.effects();
}
