import type { Log } from '../../../shared/log.ts';
import type { Config } from '../../../shared/settings/config.ts';
import { sendAlerts } from '../alerts/alerts.ts';
import type { DecisionParts } from '../decisions/close.ts';
import { takeOverOperations } from '../decisions/take-over.ts';
import { repeat } from '../repeat.ts';
import { LateGrouping } from './late-grouping.ts';

const EVERY_MS = 500;
/** Grouping old cases gets this much of each round, so that it leaves Redis free most of the time. */
const GROUPING_MS = 200;

/** Starts the background work on incidents and decisions, and returns a function that stops it. */
export function startUpkeep(parts: DecisionParts, { alertUrl, holdTimeout }: Config, log: Log): () => void {
  const { redis } = parts;
  const lateGrouping = new LateGrouping(redis);
  const every = (what: string, work: () => Promise<void>) => repeat({ redis, log }, EVERY_MS, what, work);
  const stops = [
    every('finish the decisions of a gateway that stopped', () => takeOverOperations(parts)),
    every('group the cases of an earlier version', () => {
      const until = Date.now() + GROUPING_MS;
      return lateGrouping.run(() => Date.now() < until);
    }),
  ];
  if (alertUrl)
    stops.push(every('post an alert', () => sendAlerts({ redis, url: alertUrl, holdTimeoutMs: holdTimeout })));
  return () => {
    for (const stop of stops) stop();
  };
}
