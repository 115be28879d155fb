/** Works out what a case keeps of its message's hits, and which masks stay when the message is let through. */
import type { HiddenSpan } from '../conduct/conduct.ts';
import { Masker } from '../filter/mask.ts';
import { type Hit, type Result, RULE_ACTIONS, type Span } from '../filter/result.ts';
import type { CaseAdditions, CaseData } from './api.ts';
import type { KeptMasks } from './case.ts';

export type HitDetails = KeptMasks & Pick<CaseAdditions, 'totalHits'>;

type CaseHit = Pick<Hit, 'start' | 'end' | 'term' | 'category' | 'severity' | 'action'>;

const MAX_CASE_HITS = 50;

const DEFAULT_MASKER = new Masker();

const NO_SPANS: readonly HiddenSpan[] = [];

const gravityOf = ({ severity, action }: CaseHit): number => 4 * severity + RULE_ACTIONS.indexOf(action);

/**
 * Keeps at most `MAX_CASE_HITS`, in the order of the text. The worst hit of each category comes first, then that of
 * each term, and then the others from the worst down.
 */
function worstHits<Kept extends CaseHit>(hits: Kept[]): Kept[] {
  if (hits.length <= MAX_CASE_HITS) return hits;
  const worstFirst = hits.toSorted((a, b) => gravityOf(b) - gravityOf(a));
  const kept = new Set<Kept>();
  for (const groupOf of [(hit: Kept) => hit.category, (hit: Kept) => hit.term, (hit: Kept) => hit]) {
    const seen = new Set<unknown>();
    for (const hit of worstFirst) {
      if (kept.size === MAX_CASE_HITS) break;
      if (seen.size < seen.add(groupOf(hit)).size) kept.add(hit);
    }
  }
  return hits.filter((hit) => kept.has(hit));
}

/** Returns the text in which only the hits that `staysMasked` picks are masked. */
function maskOnly<Each extends Span & Pick<Hit, 'action'>>(
  { text, masked }: Pick<CaseData, 'text' | 'masked'>,
  hits: readonly Each[],
  staysMasked: (hit: Each) => boolean,
  masker: Masker,
): string {
  const maskedHits = hits.filter(({ action }) => action !== 'flag');
  const spans = maskedHits.filter(staysMasked).map(({ start, end }) => ({ start, end, replacement: undefined }));
  return spans.length > 0 && spans.length === maskedHits.length ? masked : masker.apply(text, spans);
}

/**
 * Returns the hits that a message's case keeps, and what else the case must say about them, which is usually nothing.
 * A dismissal unmasks only the hits that are reviewed. A time-out judges nothing, so it unmasks only the hits that held
 * the message. `hidden` is what a policy's checks have masked, and only a dismissal of a reviewed check unmasks that.
 */
export function caseHitsOf(
  text: string,
  { action, hits, text: masked }: Pick<Result, 'action' | 'text'> & { hits: readonly Hit[] },
  masker = DEFAULT_MASKER,
  hidden = NO_SPANS,
): { kept: readonly Hit[]; details: HitDetails | undefined } {
  const isHeld = action === 'hold';
  // A hit that holds its message is always reviewed, or nobody could release the message.
  const isReviewed = (hit: Pick<Hit, 'action'> & { review?: boolean }) =>
    hit.review !== false || (isHeld && hit.action === 'hold');
  if (!isHeld && hidden.length === 0 && hits.length <= MAX_CASE_HITS && hits.every(isReviewed))
    return { kept: hits, details: undefined };
  const reviewed = hits.filter(isReviewed);
  const ofChecks = hidden.map(({ start, end, isReviewed: review }) => ({
    start,
    end,
    review,
    action: 'mask' as const,
  }));
  const masks = [...hits, ...ofChecks].sort((a, b) => a.start - b.start);
  const restoredText = maskOnly({ text, masked }, masks, (hit) => !isReviewed(hit), masker);
  const details = {
    ...(reviewed.length > MAX_CASE_HITS && { totalHits: reviewed.length }),
    ...(restoredText !== text && { restoredText }),
    ...(isHeld && { timeoutText: maskOnly({ text, masked }, masks, (hit) => hit.action !== 'hold', masker) }),
  };
  return { kept: worstHits(reviewed), details };
}

/**
 * Says which masks stay for a case that version 0.1 stored. Such a case does not say where its unreviewed hits were. If any of
 * its text outside the stored hits is missing from the masked text, there was one, and every mask stays.
 */
export function masksOfOldCase(data: CaseData): KeptMasks {
  const { text, masked, action, hits } = data;
  let [typedEnd, maskedEnd] = [0, 0];
  const maskedHits = hits.filter((hit) => hit.action !== 'flag');
  for (const { start, end } of [...maskedHits, { start: text.length, end: text.length }]) {
    const between = text.slice(typedEnd, Math.max(typedEnd, start));
    const found = typedEnd === 0 && !masked.startsWith(between) ? -1 : masked.indexOf(between, maskedEnd);
    if (found < 0) return { restoredText: masked };
    [typedEnd, maskedEnd] = [Math.max(typedEnd, end), found + between.length];
  }
  return action === 'hold' ? { timeoutText: maskOnly(data, hits, (hit) => hit.action !== 'hold', DEFAULT_MASKER) } : {};
}

/** Cuts the hits of something that version 0.1 stored, which may have thousands. */
export const withWorstHits = <Stored extends { hits: CaseHit[] }>(stored: Stored): Stored =>
  stored.hits.length > MAX_CASE_HITS
    ? { ...stored, hits: worstHits(stored.hits), totalHits: stored.hits.length }
    : stored;
