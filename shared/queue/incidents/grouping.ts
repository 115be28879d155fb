/** Turns new cases into the effects that put them into incidents. */
import type { Effect } from '../script.ts';
import { type GroupedCase, placementOf, type WaveCandidate, waveCandidateOf } from './rules.ts';

export interface CaseToGroup {
  id: string;
  data: GroupedCase;
}

/** The index of recent texts has this many slots, which bounds its memory. Each text is stored in a few of them. */
const WAVE_SLOTS = 1 << 16;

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
    const head = argumentsOf(candidate);
    // Cases that waited in a journal can lie far apart in time, and only those of one minute are counted together.
    const name = `${head.join()} ${Math.floor(data.at / 60_000)}`;
    addTo(effects, name, () => ['matchWave', ...head, `${data.at}`]).push(id);
  }
  return [...effects.values()];
}

/** Turns a number into one printable character, with "#" for zero alone. Lua compares those fastest. */
const codeOf = (value: number): number => (value === 0 ? 35 : 36 + (value % 91));

function argumentsOf({ fingerprint, keys, least, senders }: WaveCandidate): string[] {
  const bins: number[] = [];
  for (const word of fingerprint)
    for (let shift = 0; shift < 32; shift += 8) bins.push(codeOf((word >>> shift) & 0xff));
  const slots = keys.map((key) => key % WAVE_SLOTS).join();
  const tags = keys.map((key) => codeOf(Math.floor(key / WAVE_SLOTS)));
  return [String.fromCharCode(...bins), slots, String.fromCharCode(...tags), `${least}`, `${senders}`];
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
