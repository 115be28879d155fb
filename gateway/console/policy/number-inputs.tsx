import { useState } from 'preact/hooks';
import type { Field as Schema } from '../../../shared/conduct/fields.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../language/units.ts';
import { Field, Input } from '../ui/fields.tsx';
import { useWords } from './words.ts';

export interface InputOf<Value> {
  label: string;
  schema: Schema;
  value: Value;
  onChange(value: Value): void;
}

const UNITS = [
  ['millisecond', 1],
  ['second', SECOND],
  ['minute', MINUTE],
  ['hour', HOUR],
  ['day', DAY],
] as const;

export function NumberInput({ label, schema: { type, minimum, maximum }, value, onChange }: InputOf<number>) {
  const [first] = useState(value);
  return (
    <Input
      label={label}
      type="number"
      min={minimum}
      max={maximum}
      step={type === 'integer' ? 1 : 'any'}
      defaultValue={`${first}`}
      onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      required
    />
  );
}

/** Edits a number of milliseconds as an amount and a unit. It starts with the largest unit that fits exactly. */
export function DurationInput({ label, schema: { minimum = 0, maximum = 0 }, value, onChange }: InputOf<number>) {
  const words = useWords();
  const [{ amount, size }, setTyped] = useState(() => {
    const size: number = (value > 0 && UNITS.findLast(([, ms]) => value % ms === 0)?.[1]) || SECOND;
    return { amount: `${value / size}`, size };
  });
  const change = (typed: { amount: string; size: number }) => {
    setTyped(typed);
    onChange(Math.round(Number.parseFloat(typed.amount) * typed.size));
  };
  return (
    <Field label={label}>
      {(wiring) => (
        <div class="duration">
          <input
            {...wiring}
            type="number"
            min={minimum / size}
            max={maximum / size}
            step="any"
            value={amount}
            onInput={(event) => change({ amount: event.currentTarget.value, size })}
            required
          />
          <select
            aria-label={`${words.unit}: ${label}`}
            value={size}
            onChange={(event) => change({ amount, size: Number(event.currentTarget.value) })}
          >
            {UNITS.filter(([, ms]) => ms === size || (ms >= SECOND && ms <= maximum)).map(([unit, ms]) => (
              <option key={unit} value={ms}>
                {words.units[unit]}
              </option>
            ))}
          </select>
        </div>
      )}
    </Field>
  );
}
