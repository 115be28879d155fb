/** Turns new cases into the effects that put them into incidents. */
import { FINGERPRINT_WORDS } from '../../conduct/text/fingerprint.ts';
import type { Effect } from '../script.ts';
import { type GroupedCase, type KindGrouping, placementOf, type WaveCandidate, waveCandidateOf } from './rules.ts';

export interface CaseToGroup {
  id: string;
  data: GroupedCase;
  grouping?: KindGrouping;
}

/** The index of recent texts has this many slots, which bounds its memory. Each text is stored in a few of them. */
const WAVE_SLOTS = 1 << 16;
/** The index rounds times up to this step, so it may lead to a group for that much longer than the window. */
const INDEX_TIME_STEP_MS = 10_000;

/** The effects must be applied after the cases' jobs and indexes are written. */
export const groupingEffects = (cases: readonly CaseToGroup[]): Effect[] => [
  ...waveEffects(cases),
  ...placingEffects(cases),
];

/** Makes one effect for each different text that may be part of a wave. */
function waveEffects(cases: readonly CaseToGroup[]): Effect[] {
  const effects = new Map<string, Effect>();
  for (const { id, data, grouping } of cases) {
    const candidate = waveCandidateOf(data, grouping);
    if (!candidate) continue;
    const effect = waveEffectOf(candidate, data.at);
    // Cases that waited in a journal can lie far apart in time, and only those of one minute are counted together.
    const name = `${effect.slice(1, 5)} ${Math.floor(data.at / 60_000)}`;
    addTo(effects, name, () => effect).push(id);
  }
  return [...effects.values()];
}

/** Turns a number into one printable character, with "#" for zero alone. Lua compares those fastest. */
const codeOf = (value: number): number => (value === 0 ? 35 : 36 + (value % 91));

function waveEffectOf({ fingerprint, keys, least, senders }: WaveCandidate, at: number): Effect {
  const bins: number[] = [];
  for (let word = 0; word < FINGERPRINT_WORDS; word++)
    for (let shift = 0; shift < 32; shift += 8) bins.push(codeOf((fingerprint[word] >>> shift) & 0xff));
  const slots = keys.map((key) => `${key % WAVE_SLOTS}`);
  const tags = keys.map((key) => codeOf(Math.floor(key / WAVE_SLOTS)));
  const coarseAt = `${Math.ceil(at / INDEX_TIME_STEP_MS) * INDEX_TIME_STEP_MS}`;
  const text = [String.fromCharCode(...bins), String.fromCharCode(...tags), `${least}`, `${senders}`];
  return ['matchWave', ...text, `${at}`, coarseAt, ...slots];
}

/** Makes one effect for each incident that is no wave, and one for each sender of lesser cases. */
export function placingEffects(cases: readonly CaseToGroup[]): Effect[] {
  const placed = new Map<string, Effect>();
  const lesser = new Map<string, Effect>();
  for (const { id, data, grouping } of cases) {
    const { user, at } = data;
    const placement = placementOf(data, grouping);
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
