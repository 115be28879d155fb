/**
 * Opens cases straight in Redis. Hits go through the journal, so that chat never waits. Whoever reports or appeals
 * does wait, because the answer names the case.
 */
import { HushgateError } from '../../../shared/errors.ts';
import type { CheckInput, CheckVerdict } from '../../../shared/protocol/frames.ts';
import type { CaseData } from '../../../shared/queue/api.ts';
import { type CaseExtra, type ContextRow, caseIdOf, indexesOf, severityOf } from '../../../shared/queue/case.ts';
import { openedFigureEffects } from '../../../shared/queue/incidents/figures.ts';
import { groupingEffects } from '../../../shared/queue/incidents/grouping.ts';
import { priorityOf, rankOf, scoreOfRank } from '../../../shared/queue/rank.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RememberedMessage } from '../memory/message-memory.ts';

export interface OpeningParts {
  redis: RedisClient;
  maxWaitingCases: number;
  /** Runs the filter on a text whose verdict is not known. Rooms and alerts may be shown a case's masked text. */
  check(input: CheckInput): Promise<CheckVerdict>;
}

export interface NewCase {
  data: CaseData;
  extra: CaseExtra;
}

const openScript = queueScript<'full' | null>('open-case');

/** Describes a case about a message that has had its verdict. Its action is `flag`, so a dismissal changes no room. */
export function caseAbout(message: RememberedMessage, kind: 'report' | undefined, context: ContextRow[]): NewCase {
  const { messageId, user, room, text, masked = text, hitsJson = '[]', at, published } = message;
  const hits = JSON.parse(hitsJson);
  return {
    data: { schema: 1, messageId, user, room, text, masked, action: 'flag', hits, revision: 0, at, kind },
    extra: { published, context },
  };
}

/** The ids that the cases about a message would have: its own case, and that of a report. */
export const caseIdsOf = (message: RememberedMessage): string[] =>
  [...new Set([message.kind, 'report'])].map((kind) => caseIdOf({ ...message, kind }));

/** Returns the case's id. A case that exists or has existed is not opened again. */
export async function openNow({ redis, maxWaitingCases }: OpeningParts, { data, extra }: NewCase): Promise<string> {
  const id = caseIdOf(data);
  const priority = priorityOf(false, severityOf(data));
  const rank = rankOf(priority, data.at);
  const effects = [
    ...indexesOf(data).map((index) => ['ZADD', index, `${rank}`, id]),
    ...groupingEffects([{ id, data }]),
    ...openedFigureEffects([{ data }]),
  ];
  const job = [id, `${priority}`, `${data.at}`, `${scoreOfRank(rank)}`];
  const args = [JSON.stringify([maxWaitingCases, job, effects]), JSON.stringify(data), JSON.stringify(extra)];
  if (await openScript(redis, args))
    throw new HushgateError('unavailable', `${maxWaitingCases} cases wait, which is the limit; try again later`);
  return id;
}
