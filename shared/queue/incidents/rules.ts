/**
 * The rules that say which cases need a person, and which of them belong together. This file holds what one case can
 * tell. What depends on other cases is counted in Redis by `lua/incidents/grouping.lua`.
 */

import { type Fingerprint, hashOf, lookupKeys, mix, NEARLY_SAME } from '../../conduct/text/fingerprint.ts';
import { traitsOf } from '../../conduct/text/traits.ts';
import type { CaseData, IncidentKind } from '../api.ts';
import { idPrefixOf, severityOf } from '../case.ts';

export type GroupedCase = Pick<CaseData, 'user' | 'room' | 'text' | 'action' | 'hits' | 'at' | 'severity'> & {
  checks?: readonly string[] | undefined;
};

/** Says how a kind of case is grouped. Cases from the journal have no kind, and are grouped as messages with a hit. */
export interface KindGrouping {
  /**
   * The incident that it is in, unless it is part of a wave. The inbox and the alerts use that incident's name, so most
   * new kinds want `sender`. Only a hit has none, because for a hit it depends on the verdict and the severity.
   */
  incident?: Placement['kind'];
  /** Whether its text was sent as chat. Only such a text can be part of a wave, or an example for a model. */
  isMessage: boolean;
}

/** A sender who has this many routine cases within the window needs a person. */
export const LESSER_CASES = 6;
export const LESSER_WINDOW_MS = 600_000;

/** Copies of a text are a wave once this many senders have sent them within the window. */
const WAVE_SENDERS = 5;
export const WAVE_WINDOW_MS = 300_000;

/** An incident's score is a multiple of this number, which is lower for a more urgent one, plus its first case's time. */
export const URGENCY_STEP = 2 ** 42;

/** A text with fewer different shingles than this is an exclamation, which strangers may well choose by chance. */
export const MIN_VARIETY_OF_SENTENCE = 12;

/** The copies of an advert differ more than others, because their links and numbers are varied too. */
const LEAST_SIMILARITY_OF_ADVERTS = 0.4;

const ADDRESSES_SOMEONE = /\b(?:you|your|youre|u|ur)\b|[你妳@]/i;
const FOLLOWED_BY_SOMEONE = /^\w*\s+(?:(?:you|your|u|ur|off)\b|@)/i;

/** The incident that a case is in, unless it is part of a wave. Cases of one kind and subject share an incident. */
export interface Placement {
  kind: Exclude<IncidentKind, 'wave'>;
  subject: string;
}

/** Describes a text that would be a wave if enough senders sent it. */
export interface WaveCandidate {
  fingerprint: Fingerprint;
  /** A similar text almost always has one of these keys too. */
  keys: number[];
  /** How similar a text must be to count as a copy. */
  least: number;
  senders: number;
}

/** Cases with no sender are grouped by their text. A name has no tab, so the two kinds of subject never meet. */
export const subjectOf = ({ user, text }: GroupedCase): string => user ?? `\t${idPrefixOf(text)}`;

/** Returns `undefined` for a case that is routine unless others like it come. */
export function placementOf(each: GroupedCase, kind?: KindGrouping): Placement | undefined {
  if (kind?.incident) return { kind: kind.incident, subject: subjectOf(each) };
  if (each.action === 'hold') return { kind: 'held', subject: subjectOf(each) };
  return severityOf(each) === 3 ? { kind: 'sender', subject: subjectOf(each) } : undefined;
}

export function waveCandidateOf(each: GroupedCase, kind?: KindGrouping): WaveCandidate | undefined {
  const { user, room, text, hits, action, checks } = each;
  if (user === null || kind?.isMessage === false) return undefined;
  const traits = traitsOf(text, hits);
  const isRaid = checks?.includes('raid') === true;
  const isSentence = traits.variety >= MIN_VARIETY_OF_SENTENCE;
  const leadsOut = traits.hasLink || traits.hasContact;
  const isGrave = leadsOut || severityOf(each) === 3;
  const isStopped = hits.length > 0 && (action === 'hold' || action === 'block');
  const isInsult = traits.hasAbuse ? isSentence || isAimedAbuse(each) : isAimedSwearing(each);
  if (!isRaid && !isGrave && !isStopped && !isInsult) return undefined;

  const { fingerprint } = traits;
  // A short and mild text counts as a copy only within one room.
  const salt = isSentence || isGrave ? 0 : hashOf(room ?? '');
  const keys = lookupKeys(fingerprint)
    .filter((_, at) => at % 2 === 0)
    .map((key) => mix(key ^ salt) >>> 0);
  const least = leadsOut ? LEAST_SIMILARITY_OF_ADVERTS : NEARLY_SAME;
  // The policy has counted the senders of a raid already.
  return keys.length > 0 ? { fingerprint, keys, least, senders: isRaid ? 1 : WAVE_SENDERS } : undefined;
}

const isAimedAbuse = ({ text, hits }: GroupedCase): boolean =>
  ADDRESSES_SOMEONE.test(text) || hits.some(({ category }) => category === 'slur' || category === 'threat');

/** Tells "fuck you" from "holy shit, did you see that". */
const isAimedSwearing = ({ text, hits }: GroupedCase): boolean =>
  hits.some(({ term, end }) => ADDRESSES_SOMEONE.test(term) || FOLLOWED_BY_SOMEONE.test(text.slice(end, end + 20)));
