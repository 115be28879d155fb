import { messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { applyEffects } from '../../../shared/queue/script.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { variantOf } from '../cases/excerpt.ts';
import { caseIdsOf, openCase } from '../cases/open.ts';
import { readCases } from '../cases/read.ts';
import type { RememberedMessage } from '../memory/message-memory.ts';
import type { ReportParts } from '../reports/reports.ts';

export interface GatheringParts extends ReportParts {
  log: Log;
}

/** The search starts this long before a wave's first case. */
const LOOK_BACK_MS = 600_000;
/** A later search starts this long before the last one did, because gateways' clocks differ. */
const OVERLAP_MS = 1000;
const CASES_READ = 10;
const EXAMPLES = 4;
const MAX_EXAMPLE_LENGTH = 2000;

/**
 * Brings into a wave its copies that passed before it was noticed, so that one decision retracts them too. A copy with
 * no case gets one. This happens only when a moderator takes the wave up, so it never changes an unattended queue.
 * Copies outside the moderator's rooms, and those for which the queue has no room, are left for the next search.
 */
export async function gatherCopies(parts: GatheringParts, wave: string, scope: RoomScope): Promise<void> {
  const { redis, fleetMemory, log } = parts;
  const [hash, members] = [KEYS.incident + wave, KEYS.incidentCases + wave];
  const startedAt = Date.now();
  const [firstAt, gatheredAt] = await redis.hmget(hash, 'firstAt', 'gatheredAt');
  if (firstAt === null) return;
  const cases = await readCases(redis, await redis.zrange(members, 0, `${CASES_READ - 1}`));
  const examples = [...new Map(cases.map((each) => [variantOf(each.text), each])).values()]
    .filter(({ text }) => text.length <= MAX_EXAMPLE_LENGTH)
    .slice(0, EXAMPLES)
    .map(({ text, room, hits }) => ({ text, room, hitTexts: hits.map(({ start, end }) => text.slice(start, end)) }));
  const fromAt = gatheredAt === null ? Number(firstAt) - LOOK_BACK_MS : Number(gatheredAt) - OVERLAP_MS;
  const copies = await fleetMemory.copies({ examples, fromAt });
  const results = await Promise.allSettled(scope.filter(copies).map((copy) => caseFor(parts, copy)));
  const ids = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  const failure = results.find((result) => result.status === 'rejected');
  if (failure) log.warn({ cause: messageOf(failure.reason) }, 'Could not open cases for all copies of a wave');
  const advance = [
    'ifFieldIs',
    hash,
    'firstAt',
    firstAt,
    JSON.stringify([['HSET', hash, 'gatheredAt', `${startedAt}`]]),
  ];
  await applyEffects(redis, [
    ...ids.map((id) => ['joinWave', wave, id]),
    ...(ids.length === copies.length ? [advance] : []),
  ]);
}

async function caseFor(parts: ReportParts, copy: RememberedMessage): Promise<string> {
  const ids = caseIdsOf(copy);
  if (copy.hasCase) return ids[0];
  const [known] = await readCases(parts.redis, ids);
  return known?.id ?? openCase(parts, undefined, copy);
}
