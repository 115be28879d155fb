/**
 * Adds cases to the BullMQ queue. One script takes a whole batch, which costs far less than `Queue.addBulk`. The same
 * script updates the indexes and the journal's position, so that they always agree with the jobs.
 */

import type { StrikeSettings } from '../../shared/conduct/strikes.ts';
import type { CaseData } from '../../shared/queue/api.ts';
import { termsOf } from '../../shared/queue/case.ts';
import type { RecordOffsets } from '../../shared/queue/journal-format.ts';
import { KEYS } from '../../shared/queue/keys.ts';
import { jobOf, type NewCase, newCaseOf, openingEffects } from '../../shared/queue/new-cases.ts';
import { imposeEffect } from '../../shared/queue/sanctions.ts';
import { type Effect, queueScript } from '../../shared/queue/script.ts';
import { addStrikesEffects } from '../../shared/queue/strikes.ts';
import type { RedisClient } from '../../shared/redis/connection.ts';

export interface EnqueueRules {
  maxWaitingCases: number;
  holdTimeoutMs: number;
  autoMute: { hits: number; windowMs: number; forMs: number } | undefined;
  /** These come from the live policy, if it has strikes. */
  strikes?: StrikeSettings | undefined;
}

/** The part of a journal segment that a batch came from. */
export interface SegmentRange {
  segment: string;
  from: number;
  end: number;
  bytes: Buffer;
}

/** This limit keeps a script within a few milliseconds, and a command within the 8,000 arguments that Lua can pass. */
export const MAX_BATCH = 500;

const openCasesScript = queueScript<['shipped', number] | ['full'] | ['memory'] | ['known', string[]]>('open-cases');

/** Returns a function that turns a record of the journal into a case. It must get the records in their order. */
export function caseMaker(): (bytes: Buffer, line: RecordOffsets) => NewCase {
  let lastAt = 0;
  let sequence = 0;
  return (bytes, line) => {
    const data: CaseData = JSON.parse(bytes.toString('utf8', line.start, line.tab));
    sequence = data.at === lastAt ? sequence + 1 : 0;
    lastAt = data.at;
    return newCaseOf(data, line, sequence);
  };
}

/**
 * Returns how many of the segment's bytes Redis has now, which is usually `range.end`. If the position in Redis was not
 * `range.from`, nothing is added, and the caller goes on from the position that is returned.
 */
export async function enqueue(
  redis: RedisClient,
  range: SegmentRange,
  batch: NewCase[],
  rules: EnqueueRules,
): Promise<number> {
  const fresh = new Map<string, NewCase>();
  for (const each of batch) if (!fresh.has(each.id)) fresh.set(each.id, each);
  for (;;) {
    const answer = await openCasesScript(redis, argumentsOf(range, [...fresh.values()], rules));
    if (answer[0] === 'shipped') return answer[1];
    if (answer[0] === 'full')
      throw new Error(`${rules.maxWaitingCases} cases wait, which is the limit (HUSHGATE_MAX_WAITING_CASES)`);
    if (answer[0] === 'memory')
      throw new Error(
        'Redis is nearly out of memory (OOM), and the rest is kept for moderators; raise maxmemory, or run "hushgate review prune"',
      );
    for (const id of answer[1]) fresh.delete(id);
  }
}

function argumentsOf(
  { segment, from, end, bytes }: SegmentRange,
  cases: NewCase[],
  rules: EnqueueRules,
): (string | Buffer)[] {
  const jobs = cases.map(jobOf);
  const effects = [
    ...openingEffects(cases),
    ...holdEffects(cases, rules),
    ...countEffects(cases),
    ...autoMuteEffects(cases, rules),
    ...(rules.strikes ? addStrikesEffects(cases, rules.strikes) : []),
  ];
  return [JSON.stringify([KEYS.shipped + segment, `${from}`, `${end}`, rules.maxWaitingCases, jobs, effects]), bytes];
}

function holdEffects(cases: NewCase[], { holdTimeoutMs }: EnqueueRules): Effect[] {
  // The time is counted from now, so that moderators get all of it even after an outage.
  const heldUntil = `${Date.now() + holdTimeoutMs}`;
  const members = cases.filter(({ data }) => data.action === 'hold').flatMap(({ id }) => [heldUntil, id]);
  return members.length > 0 ? [['ZADD', KEYS.held, ...members]] : [];
}

function countEffects(cases: NewCase[]): Effect[] {
  const counts = new Map<string, number>();
  for (const { data } of cases) for (const term of termsOf(data)) counts.set(term, (counts.get(term) ?? 0) + 1);
  return Array.from(counts, ([term, count]) => ['ZINCRBY', `${KEYS.terms}hits`, `${count}`, term]);
}

function autoMuteEffects(cases: NewCase[], { autoMute }: EnqueueRules): Effect[] {
  if (!autoMute) return [];
  const { hits, windowMs, forMs } = autoMute;
  const reason = `${hits} messages with hits in ${windowMs / 1000} s`;
  return cases.flatMap(({ id, data: { user, at } }) => {
    // After an outage, a mute that would be over by now is not worth starting.
    if (user === null || at + forMs <= Date.now()) return [];
    const [, ...mute] = imposeEffect(
      { user, kind: 'mute', until: at + forMs, at, by: 'auto-mute', reason, caseId: id },
      at,
    );
    return [['countTowardsAutoMute', KEYS.autoMute + user, id, `${at}`, `${windowMs}`, `${hits}`, ...mute]];
  });
}
