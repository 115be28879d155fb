/** What a case is made of, what it is called, and where it stands in the queue. */
import { hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { CaseData, Decision } from './api.ts';
import { KEYS } from './keys.ts';

/** An earlier message of a room, as it is stored: user, text, time. */
export type ContextRow = [string | null, string, number];

/** What the gateway keeps about a case beside the job's data, in the job's `extra` field. */
export interface CaseExtra {
  published: boolean;
  context: ContextRow[];
}

export const JOB_NAME = 'case';

/** Texts count as the same when they differ only in case and spacing. */
export const plainText = (text: string): string => text.toLowerCase().replace(/\s+/g, '');

/** How the ids of all cases with this text begin, so that a spam wave is found with no index to keep up. */
export const idPrefixOf = (text: string): string => `c${crc32(plainText(text)).toString(36).padStart(7, '0')}`;

export const CASE_ID_GLOB = 'c???????-*';

/**
 * The same for every retry of a message. A sender that uses one `messageId` for another user, room or text has sent
 * another message, and its hit must not be lost.
 */
export function caseIdOf({ messageId, user, room, text }: CaseData): string {
  const digest = hash('sha256', `${messageId}\n${user ?? ''}\n${room ?? ''}\n${text}`, 'base64url');
  return `${idPrefixOf(text)}-${digest.slice(0, 20)}`;
}

export const severityOf = ({ hits }: CaseData): number => hits.reduce((worst, hit) => Math.max(worst, hit.severity), 1);

/** BullMQ takes the lowest first: 1 to 3 are held messages from the most severe down, 4 to 6 all others. */
export const priorityOf = (held: boolean, severity: number): number => (held ? 4 : 7) - severity;

/**
 * BullMQ scores a waiting job as its priority times 2³², plus a counter. We add the message's time in seconds instead,
 * so a case that sat out an outage in a journal still comes before younger ones. That leaves a double 18 bits for parts
 * of a second, enough to keep 262 cases of one millisecond in the order of their `turn`.
 *
 * A rank is that score in whole ticks. The indexes use it, because a small sorted set keeps a fraction as text, and
 * parses it again at every comparison.
 */
export const PRIORITY_STEP = 2 ** 32;
export const TICKS_A_SECOND = 2 ** 18;
const LAST_TURN = Math.floor(TICKS_A_SECOND / 1000) - 1;

export function rankOf(priority: number, atMs: number, turn = 0): number {
  const ticks = Math.ceil(((atMs % 1000) * TICKS_A_SECOND) / 1000) + Math.min(turn, LAST_TURN);
  return (priority * PRIORITY_STEP + Math.floor(atMs / 1000)) * TICKS_A_SECOND + ticks;
}

export const scoreOfRank = (rank: number): number => rank / TICKS_A_SECOND;
export const timeOfScore = (score: number): number => Math.floor((score % PRIORITY_STEP) * 1000);

/**
 * A worker scores the job that it completes in milliseconds. Once its decision is carried out, the job is scored in
 * seconds: the order is the same, and whatever lies above this line is still to be done.
 */
export const CLOSED_BELOW = 1e11;
export const closedScoreOf = (atMs: number): number => atMs / 1000;

export const historyOf = (user: string, decision: Decision | undefined): string =>
  `${KEYS.history}${decision ?? 'none'}:${user}`;

/** The indexes that hold a case while it is undecided. */
export function indexesOf({ user, room, hits }: CaseData): string[] {
  const indexes = distinct(hits.map((hit) => KEYS.category + hit.category.toWellFormed()));
  if (user !== null) indexes.push(KEYS.user + user);
  if (room !== null) indexes.push(KEYS.room + room);
  return indexes;
}

/** The terms that a case counts towards, each once, as members of the sorted sets of counts. */
export const termsOf = ({ hits }: CaseData): string[] =>
  distinct(hits.map((hit) => JSON.stringify([hit.dictionary, hit.term])));

const distinct = (items: string[]): string[] => (items.length > 1 ? [...new Set(items)] : items);
