/**
 * Opens a case of any kind for a request, whose answer can then name the case. Only the cases that chat itself causes
 * take another way, through the journal, because chat must never wait for Redis.
 */
import { HushgateError } from '../../../shared/errors.ts';
import type { CheckInput, CheckVerdict } from '../../../shared/protocol/frames.ts';
import type { CaseData } from '../../../shared/queue/api.ts';
import { type CaseExtra, type ContextRow, caseIdOf } from '../../../shared/queue/case.ts';
import { jobOf, newCaseOf, openingEffects } from '../../../shared/queue/new-cases.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RememberedMessage } from '../memory/message-memory.ts';
import { type CaseKindName, caseKindOf } from './kinds.ts';

export interface OpeningParts {
  redis: RedisClient;
  maxWaitingCases: number;
  /** Runs the filter on a text whose verdict is not known. Rooms and alerts may be shown a case's masked text. */
  check(input: CheckInput): Promise<CheckVerdict>;
}

/** What a case is about: a message that has had its verdict, or a text that was sent to no room. */
export interface CaseSubject
  extends Pick<CaseData, 'messageId' | 'user' | 'room' | 'text' | 'at'>,
    Partial<Pick<RememberedMessage, 'masked' | 'hitsJson' | 'published'>> {}

const openScript = queueScript<'full' | null>('open-case');

/** The ids that the cases about a message would have: its own case, and that of a report. */
export const caseIdsOf = (message: RememberedMessage): string[] =>
  [...new Set([message.kind, 'report'])].map((kind) => caseIdOf({ ...message, kind }));

/**
 * Returns the case's id. A case that exists or has existed is not opened again. Its action is `flag`, so a dismissal
 * changes no room.
 */
export async function openCase(
  { redis, maxWaitingCases }: OpeningParts,
  kind: CaseKindName | undefined,
  { messageId, user, room, text, masked = text, hitsJson = '[]', at, published = false }: CaseSubject,
  context: ContextRow[] = [],
): Promise<string> {
  const hits = JSON.parse(hitsJson);
  const data: CaseData = {
    schema: 1,
    messageId,
    user,
    room,
    text,
    masked,
    action: 'flag',
    hits,
    revision: 0,
    at,
    kind,
  };
  const extra: CaseExtra = { published, context };
  const record = Buffer.from(`${JSON.stringify(data)}\t${JSON.stringify(extra)}`);
  const line = { start: 0, tab: record.indexOf('\t'), end: record.length };
  const opened = { ...newCaseOf(data, line), grouping: caseKindOf(data) };
  if (await openScript(redis, [JSON.stringify([maxWaitingCases, jobOf(opened), openingEffects([opened])]), record]))
    throw new HushgateError('unavailable', `${maxWaitingCases} cases wait, which is the limit; try again later`);
  return opened.id;
}
