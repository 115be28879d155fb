import type { ComponentChildren } from 'preact';
import type { SanctionKind } from '../../../shared/queue/api.ts';
import { useFormat } from '../language/format.ts';
import { DAY, HOUR, MINUTE } from '../language/units.ts';
import { type Choice, Select } from '../ui/fields.tsx';
import { useSanctionWords } from './words.ts';

/** The M key steps through these sanctions in order. The first stands for none. */
const QUICK_SANCTIONS = [
  undefined,
  { kind: 'mute', duration: 10 * MINUTE },
  { kind: 'mute', duration: HOUR },
  { kind: 'mute', duration: DAY },
  { kind: 'ban', duration: DAY },
  { kind: 'ban', duration: 7 * DAY },
  { kind: 'ban', duration: 30 * DAY },
] as const;

export type QuickSanction = (typeof QUICK_SANCTIONS)[number];

/** The senders of a wave get this unless the moderator chooses otherwise. */
export const WAVE_SANCTION = QUICK_SANCTIONS[3];

export const sanctionAfter = (sanction: QuickSanction): QuickSanction =>
  QUICK_SANCTIONS[(QUICK_SANCTIONS.indexOf(sanction) + 1) % QUICK_SANCTIONS.length];

/** Returns a function that names a sanction with its length, such as "Mute for 1 hour". */
export function useSanctionLabel(): (kind: SanctionKind, lengthMs?: number) => string {
  const words = useSanctionWords();
  const format = useFormat();
  return (kind, ms) => (ms ? words.sanctionFor(words.kinds[kind], format.duration(ms, 'long')) : words.kinds[kind]);
}

interface QuickSanctionProps {
  label: string;
  shortcut?: ComponentChildren;
  value: QuickSanction;
  onChange(sanction: QuickSanction): void;
}

export function QuickSanctionSelect({ value, onChange, ...select }: QuickSanctionProps) {
  const words = useSanctionWords();
  const labelOf = useSanctionLabel();
  const choices = QUICK_SANCTIONS.map(
    (each, index): Choice => [`${index}`, each ? labelOf(each.kind, each.duration) : words.none],
  );
  return (
    <Select
      {...select}
      class={value ? 'set' : undefined}
      choices={choices}
      value={QUICK_SANCTIONS.indexOf(value)}
      onChange={(event) => onChange(QUICK_SANCTIONS[event.currentTarget.selectedIndex])}
    />
  );
}
