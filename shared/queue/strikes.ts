/** The effects that give and take back points. `lua/includes/strikes.lua` carries them out. */
import type { StrikeSettings } from '../conduct/strikes.ts';
import type { CaseData } from './api.ts';
import type { Effect } from './script.ts';

type CaseWithId = Pick<CaseData, 'user' | 'points'> & { id: string };

/** Gives the points of new cases to their senders. Points also decay while their case waits in a journal. */
export function addStrikesEffects(cases: { id: string; data: CaseData }[], settings: StrikeSettings): Effect[] {
  const now = Date.now();
  const strikes = cases.flatMap(({ id, data: { user, points, at } }) =>
    user === null || !points ? [] : [user, id, `${points * 0.5 ** (Math.max(0, now - at) / settings.halfLifeMs)}`],
  );
  return strikes.length === 0 ? [] : [['addStrikes', `${now}`, JSON.stringify(settings), ...strikes]];
}

const moveEffects = (name: string, { id, user, points }: CaseWithId): Effect[] =>
  user === null || !points ? [] : [[name, user, id, `${Date.now()}`]];

/** Takes back the points of a case that is dismissed. */
export const takeBackStrikeEffects = (dismissed: CaseWithId): Effect[] => moveEffects('takeBackStrike', dismissed);

/** Gives a case's points again when its dismissal is undone. */
export const restoreStrikeEffects = (reopened: CaseWithId): Effect[] => moveEffects('restoreStrike', reopened);
