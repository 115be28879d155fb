/** Draws the input for a field of a policy. The field's schema decides which, so a new check needs no new form. */
import type { Field as Schema } from '../../../shared/conduct/fields.ts';
import type { LadderStep } from '../../../shared/conduct/strikes.ts';
import { Checkbox, Input, Select } from '../ui/fields.tsx';
import { useCommonWords } from '../ui/words.ts';
import { DurationInput, type InputOf, NumberInput } from './number-inputs.tsx';
import { useSectionWords } from './section-words.ts';
import { LadderInput, PointsInput } from './strike-inputs.tsx';
import { useWords } from './words.ts';

export function FieldInput({ name, value, ...props }: InputOf<unknown> & { name: string }) {
  const words = useWords();
  const { label, schema, onChange } = props;
  if (name === 'ladder') return <LadderInput {...props} value={value as LadderStep[]} />;
  if (name === 'points') return <PointsInput {...props} value={value as number[]} />;
  if (schema.enum) return <ChoiceInput {...props} value={value} />;
  if (typeof value === 'boolean') {
    return (
      <Checkbox checked={value} onChange={() => onChange(!value)}>
        {label}
      </Checkbox>
    );
  }
  if (typeof value === 'number')
    return name.endsWith('Ms') ? <DurationInput {...props} value={value} /> : <NumberInput {...props} value={value} />;
  if (!Array.isArray(value))
    return <Input label={label} defaultValue={`${value}`} onInput={(event) => onChange(event.currentTarget.value)} />;
  return schema.items?.enum ? (
    <ChoicesInput {...props} value={value} />
  ) : (
    <ListInput label={label} hint={words.listHint} value={value} onChange={onChange} />
  );
}

function useValueLabel(): (value: string | number) => string {
  const { actions, severities } = useCommonWords();
  const labels: Record<string, string | undefined> = { ...actions, ...useSectionWords().values };
  return (value) => (typeof value === 'number' ? severities[value - 1] : labels[value]) ?? `${value}`;
}

const choicesOf = (schema: Schema | undefined) => schema?.enum ?? [];

function ChoiceInput({ label, schema, value, onChange }: InputOf<unknown>) {
  const labelOf = useValueLabel();
  const choices = choicesOf(schema);
  return (
    <Select
      label={label}
      choices={choices.map((each) => [`${each}`, labelOf(each)])}
      value={`${value}`}
      onChange={(event) => onChange(choices[event.currentTarget.selectedIndex])}
    />
  );
}

function ChoicesInput({ label, schema, value, onChange }: InputOf<unknown[]>) {
  const labelOf = useValueLabel();
  const choices = choicesOf(schema.items);
  const toggle = (choice: unknown) => onChange(choices.filter((each) => value.includes(each) !== (each === choice)));
  return (
    <fieldset class="whole">
      <legend>{label}</legend>
      <div class="row">
        {choices.map((each) => (
          <Checkbox key={each} checked={value.includes(each)} onChange={() => toggle(each)}>
            {labelOf(each)}
          </Checkbox>
        ))}
      </div>
    </fieldset>
  );
}

export function ListInput({ label, hint, value, onChange }: Omit<InputOf<string[]>, 'schema'> & { hint: string }) {
  const itemsOf = (text: string) => text.split(/[,，、]/).flatMap((item) => item.trim() || []);
  return (
    <Input
      label={label}
      hint={hint}
      defaultValue={value.join(', ')}
      onInput={(event) => onChange(itemsOf(event.currentTarget.value))}
    />
  );
}
