/** Derives a case's id, severity and indexes from its data. */
import { hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { CaseData, Decision } from './api.ts';
import { KEYS } from './keys.ts';

/** An earlier message of a room, as it is stored. Version 0.1.0 stored no id. */
export type ContextRow = [user: string | null, text: string, at: number, messageId?: string];

/** The texts that are shown when a message is let through. They keep the masks that nobody has judged. */
export interface KeptMasks {
  /** What a dismissal shows. If it is absent, that is the text as typed. */
  restoredText?: string;
  /** What a time-out delivers of a held message. If it is absent, that is the masked text. */
  timeoutText?: string;
}

/** What the gateway keeps about a case beside the job's data, in the job's `extra` field. */
export interface CaseExtra {
  /** It is absent if the case's data may have too many hits, and does not say which masks must stay. */
  format?: 2;
  masks?: KeptMasks;
  published: boolean;
  context: ContextRow[];
}

/** Texts count as the same when they differ only in case and spacing. */
export const plainText = (text: string): string => text.toLowerCase().replace(/\s+/g, '');

/** The ids of all cases with the same text begin alike, so they can be found without an index of texts. */
export const idPrefixOf = (text: string): string => `c${crc32(plainText(text)).toString(36).padStart(7, '0')}`;

export const CASE_ID_GLOB = 'c???????-*';

/**
 * Every retry of a message gives the same id. A sender that uses one `messageId` for another user, room or text has
 * sent another message, which gets a case of its own. So does each kind of case about one message.
 */
export function caseIdOf({
  kind,
  messageId,
  user,
  room,
  text,
}: Pick<CaseData, 'kind' | 'messageId' | 'user' | 'room' | 'text'>): string {
  // A name has no control characters, so the tab cannot be part of a message's id.
  const subject = kind === undefined ? messageId : `${kind}\t${messageId}`;
  const digest = hash('sha256', `${subject}\n${user ?? ''}\n${room ?? ''}\n${text}`, 'base64url');
  return `${idPrefixOf(text)}-${digest.slice(0, 20)}`;
}

export const severityOf = ({ hits, severity = 1 }: Pick<CaseData, 'hits' | 'severity'>): number =>
  hits.reduce((worst, hit) => Math.max(worst, hit.severity), severity);

/** The key of the set that holds a user's closed cases with this decision. */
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
