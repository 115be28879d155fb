import type { ComponentChildren, InputHTMLAttributes, SelectHTMLAttributes } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useFormat } from '../language/format.ts';

interface Labelled {
  label: string;
  hint?: ComponentChildren;
  /** The shortcut key of this field is drawn beside its label. */
  shortcut?: ComponentChildren;
}

type Control = (wiring: { id: string; 'aria-describedby'?: string }) => ComponentChildren;

export function Field({ label, hint, shortcut, children }: Labelled & { children: Control }) {
  const id = useId();
  return (
    <div class="field">
      <span>
        <label for={id}>{label}</label>
        {shortcut}
      </span>
      {children({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

type InputProps = Labelled & InputHTMLAttributes<HTMLInputElement>;

export function Input({ label, hint, shortcut, ...input }: InputProps) {
  return (
    <Field label={label} hint={hint} shortcut={shortcut}>
      {(wiring) => <input autocomplete="off" autocapitalize="off" spellcheck={false} {...wiring} {...input} />}
    </Field>
  );
}

export type Choice = readonly [value: string, label: string];

interface Choices {
  choices: readonly Choice[];
  /** Sets the first choice, for a form whose values are read only when it is submitted. */
  initial?: string | number | boolean;
}

type SelectProps = Labelled & Choices & SelectHTMLAttributes<HTMLSelectElement>;

export function Select({ label, hint, shortcut, choices, initial, ...select }: SelectProps) {
  const element = useRef<HTMLSelectElement>(null);
  useLayoutEffect(() => {
    if (element.current && initial !== undefined) element.current.value = `${initial}`;
  }, []);

  return (
    <Field label={label} hint={hint} shortcut={shortcut}>
      {(wiring) => (
        <select ref={element} {...wiring} {...select}>
          {choices.map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** Offers some lengths of time. Its value is in milliseconds. */
export function DurationSelect({
  lengths,
  ...select
}: {
  label: string;
  name: string;
  lengths: number[];
  initial: number;
}) {
  const format = useFormat();
  const sorted = [...new Set([...lengths, select.initial])].sort((a, b) => a - b);
  return <Select {...select} choices={sorted.map((ms) => [`${ms}`, format.duration(ms, 'long')])} />;
}

type CheckboxProps = Pick<InputProps, 'name' | 'checked' | 'defaultChecked' | 'required' | 'onChange' | 'children'>;

export function Checkbox({ children, ...input }: CheckboxProps) {
  return (
    <label class="checkbox">
      <input {...input} type="checkbox" class="tick" />
      <span>{children}</span>
    </label>
  );
}

/** Returns the trimmed value of a field, or `undefined` if it is blank. */
export const fieldValue = (form: FormData, name: string): string | undefined =>
  `${form.get(name) ?? ''}`.trim() || undefined;

/** Returns the lines of a field that are not blank, each trimmed. */
export const fieldLines = (form: FormData, name: string): string[] =>
  (fieldValue(form, name) ?? '').split('\n').flatMap((line) => line.trim() || []);
