/**
 * Starts the work on the queue that no request asks for. Every gateway does all of it, and every script first checks
 * the state in Redis, so no leader is needed.
 */
import type { Config } from '../../../shared/settings/config.ts';
import type { Loops } from '../../background/loops.ts';
import { sendAlerts } from '../alerts/alerts.ts';
import type { DecisionParts } from '../decisions/close.ts';
import { takeOverOperations } from '../decisions/take-over.ts';
import { LateGrouping } from '../incidents/late-grouping.ts';
import type { ReviewPolicy } from '../review-policy.ts';
import { QueueMigration } from './migration.ts';
import { requireSpareMemory } from './redis-memory.ts';
import { RoutineClosing } from './routine-closing.ts';
import { sweep, TURN_MS } from './sweep.ts';

interface UpkeepParts {
  parts: DecisionParts;
  config: Config;
  loops: Loops;
  policy(): ReviewPolicy | undefined;
}

const SWEEP_EVERY_MS = TURN_MS + 50;
const EVERY_MS = 500;

/** Returns a function that stops the work. */
export function startUpkeep({ parts, config, loops, policy }: UpkeepParts): () => void {
  const { redis } = parts;
  const { alertUrl: url, holdTimeout: holdTimeoutMs } = config;
  const migration = new QueueMigration(redis);
  const lateGrouping = new LateGrouping(redis);
  const routineClosing = new RoutineClosing(parts);

  /** A round works on a backlog only while `hasTime`, so that it leaves Redis free most of the time. */
  const every = (task: string, round: (hasTime: () => boolean) => Promise<void>, everyMs = EVERY_MS) =>
    loops.repeat(task, everyMs, () => {
      const until = Date.now() + TURN_MS;
      return round(() => Date.now() < until);
    });

  const stops = [
    every('migrate the queue of an earlier version', (hasTime) => migration.run(hasTime)),
    every('sweep the review queue', (hasTime) => sweep(parts, config, hasTime), SWEEP_EVERY_MS),
    every('close routine cases', (hasTime) => routineClosing.run(policy()?.routine, hasTime)),
    every('finish the decisions of a gateway that stopped', () => takeOverOperations(parts)),
    every('group the cases of an earlier version', (hasTime) => lateGrouping.run(hasTime)),
    every("keep enough of Redis's memory free", () => requireSpareMemory(redis)),
  ];
  if (url) stops.push(every('post an alert', () => sendAlerts({ redis, url, holdTimeoutMs })));
  return () => {
    for (const stop of stops) stop();
  };
}
