import { Plus, X } from 'lucide-preact';
import type { LadderStep } from '../../../shared/conduct/strikes.ts';
import { HOUR } from '../language/units.ts';
import { useSanctionWords } from '../sanctions/words.ts';
import { Select } from '../ui/fields.tsx';
import { useCommonWords } from '../ui/words.ts';
import { DurationInput, type InputOf, NumberInput } from './number-inputs.tsx';
import { useWords } from './words.ts';

const POINTS_BETWEEN_STEPS = 10;

/** Edits the points that a case of each severity gives. */
export function PointsInput({ label, schema: { items = {} }, value, onChange }: InputOf<number[]>) {
  const { severities } = useCommonWords();
  return (
    <fieldset class="whole">
      <legend>{label}</legend>
      <div class="step">
        {value.map((points, index) => (
          <NumberInput
            key={index}
            label={severities[index]}
            schema={items}
            value={points}
            onChange={(typed) => onChange(value.with(index, typed))}
          />
        ))}
      </div>
    </fieldset>
  );
}

/** Edits the sanctions that points lead to. */
export function LadderInput({ label, schema: { items, maxItems = 0 }, value: steps, onChange }: InputOf<LadderStep[]>) {
  const words = useWords();
  const sanctionWords = useSanctionWords();
  const fields = items?.properties ?? {};
  const add = () =>
    onChange([...steps, { points: (steps.at(-1)?.points ?? 0) + POINTS_BETWEEN_STEPS, sanction: 'mute', forMs: HOUR }]);

  const row = (step: LadderStep, index: number) => {
    const change = (part: Partial<LadderStep>) => onChange(steps.with(index, { ...step, ...part }));
    // A warning has no length, and the moderator who confirms a ban chooses its length.
    const choose = (sanction: LadderStep['sanction']) =>
      change({ sanction, forMs: sanction === 'warn' || sanction === 'ban' ? undefined : (step.forMs ?? HOUR) });
    return (
      <li key={`${index} of ${steps.length}`} class="step">
        <NumberInput
          label={words.atPoints}
          schema={fields.points}
          value={step.points}
          onChange={(points) => change({ points })}
        />
        <Select
          label={sanctionWords.sanction}
          choices={Object.entries(sanctionWords.kinds)}
          value={step.sanction}
          onChange={(event) => choose(event.currentTarget.value as LadderStep['sanction'])}
        />
        {step.forMs !== undefined && (
          <DurationInput
            label={sanctionWords.length}
            schema={fields.forMs}
            value={step.forMs}
            onChange={(forMs) => change({ forMs })}
          />
        )}
        <button
          type="button"
          class="quiet icon"
          aria-label={words.removeStep}
          onClick={() => onChange(steps.toSpliced(index, 1))}
        >
          <X />
        </button>
      </li>
    );
  };

  return (
    <fieldset class="whole">
      <legend>{label}</legend>
      <ol class="stack tight">{steps.map(row)}</ol>
      <p class="row">
        {steps.length < maxItems && (
          <button type="button" onClick={add}>
            <Plus /> {words.addStep}
          </button>
        )}
        <small>{words.banWaits}</small>
      </p>
    </fieldset>
  );
}
