/** Counts cases for the overview's figures. Each hour has keys of its own, which expire after a week. */
import type { CaseData } from '../api.ts';
import { termsOf } from '../case.ts';
import { KEYS } from '../keys.ts';
import type { Effect } from '../script.ts';

export const HOUR_MS = 3_600_000;
export const HOURS_KEPT = 7 * 24;

/** The rankings are sorted sets of names, scored by their cases. `counts` is one too, with the hour's other figures. */
export type FigureName = 'rooms' | 'senders' | 'terms' | 'counts';

export const hourOf = (at: number): number => Math.floor(at / HOUR_MS);
export const figureKey = (name: FigureName, hour: number): string => `${KEYS.figures}${name}:${hour}`;

/** Adds up changes to the figures, so that each key gets one effect. */
export class FigureChanges {
  readonly #hours = new Map<number, Record<FigureName, Map<string, number>>>();

  add(name: FigureName, at: number, member: string, count = 1): void {
    let figures = this.#hours.get(hourOf(at));
    if (!figures) {
      figures = { rooms: new Map(), senders: new Map(), terms: new Map(), counts: new Map() };
      this.#hours.set(hourOf(at), figures);
    }
    figures[name].set(member, (figures[name].get(member) ?? 0) + count);
  }

  effects(): Effect[] {
    return [...this.#hours].flatMap(([hour, figures]) =>
      Object.entries(figures)
        .filter(([, counts]) => counts.size > 0)
        .map(([name, counts]) => [
          'countFigures',
          figureKey(name as FigureName, hour),
          `${(hour + HOURS_KEPT + 1) * HOUR_MS}`,
          ...[...counts].flatMap(([member, count]) => [`${count}`, member]),
        ]),
    );
  }
}

export function openedFigureEffects(cases: readonly { data: CaseData }[]): Effect[] {
  const changes = new FigureChanges();
  for (const { data } of cases) {
    changes.add('counts', data.at, 'opened');
    if (data.room !== null) changes.add('rooms', data.at, data.room);
    if (data.user !== null) changes.add('senders', data.at, data.user);
    for (const term of termsOf(data)) changes.add('terms', data.at, term);
  }
  return changes.effects();
}
