/** Turns new cases into the effects that put them into incidents. */
import { formatFingerprint } from '../../conduct/text/fingerprint.ts';
import type { Effect } from '../script.ts';
import { type GroupedCase, placementOf, waveCandidateOf } from './rules.ts';

export interface CaseToGroup {
  id: string;
  data: GroupedCase;
}

/** The effects must be applied after the cases' jobs and indexes are written. */
export const groupingEffects = (cases: readonly CaseToGroup[]): Effect[] => [
  ...waveEffects(cases),
  ...placingEffects(cases),
];

/** Makes one effect for each different text that may be part of a wave. */
function waveEffects(cases: readonly CaseToGroup[]): Effect[] {
  const effects = new Map<string, Effect>();
  for (const { id, data } of cases) {
    const candidate = waveCandidateOf(data);
    if (!candidate) continue;
    const head = [
      formatFingerprint(candidate.fingerprint),
      candidate.slots.join(),
      `${candidate.least}`,
      `${candidate.senders}`,
    ];
    // Cases that waited in a journal can lie far apart in time, and only those of one minute are counted together.
    const name = `${head} ${Math.floor(data.at / 60_000)}`;
    addTo(effects, name, () => ['matchWave', ...head, `${data.at}`]).push(id);
  }
  return [...effects.values()];
}

/** Makes one effect for each incident that is no wave, and one for each sender of lesser cases. */
export function placingEffects(cases: readonly CaseToGroup[]): Effect[] {
  const placed = new Map<string, Effect>();
  const lesser = new Map<string, Effect>();
  for (const { id, data } of cases) {
    const { user, at } = data;
    const placement = placementOf(data);
    if (placement) {
      const { kind, subject } = placement;
      addTo(placed, `${kind} ${subject}`, () => ['placeCases', kind, subject, `${at}`]).push(id);
    } else if (user !== null)
      addTo(lesser, `${Math.floor(at / 60_000)} ${user}`, () => ['countLesserCases', user, `${at}`]).push(id);
  }
  return [...placed.values(), ...lesser.values()];
}

function addTo(effects: Map<string, Effect>, name: string, start: () => Effect): Effect {
  const effect = effects.get(name) ?? start();
  effects.set(name, effect);
  return effect;
}
