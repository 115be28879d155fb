import { ChevronDown } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Field } from '../../../shared/conduct/fields.ts';
import type { RuleAction } from '../../../shared/filter/result.ts';
import { ActionBadge, Badge } from '../ui/badges.tsx';
import { FieldInput } from './field-inputs.tsx';
import { applied, type Section, writtenFor } from './layers.ts';
import { useSectionWords } from './section-words.ts';
import { useWords } from './words.ts';

interface SectionFormProps {
  name: string;
  schema: Field;
  inherited: Section;
  written: unknown;
  onChange(written: unknown): void;
}

/** Shows one check, or the strikes or routine cases, with a switch and a form that is drawn from its schema. */
export function SectionForm({ name, schema, inherited, written, onChange }: SectionFormProps) {
  const words = useWords();
  const { sections, outcome } = useSectionWords();
  const [expanded, setExpanded] = useState(false);
  const [resets, setResets] = useState(0);
  const { on, values } = applied(inherited, written);
  const own = sections[name];
  const title = own?.name ?? name;
  const change = (wanted: Partial<Section>) => onChange(writtenFor(inherited, { on, values, ...wanted }));
  const reset = () => {
    onChange(undefined);
    setResets(resets + 1);
  };

  return (
    <section class="check" aria-label={title}>
      <div class="row">
        <label class="grow">
          <input type="checkbox" role="switch" aria-checked={on} checked={on} onChange={() => change({ on: !on })} />
          <span>
            <b>{title}</b> <small>{own?.does ?? schema.description}</small>
          </span>
        </label>
        {written !== undefined && (
          <>
            <span class="wide-only">
              <Badge tone="info">{words.changed}</Badge>
            </span>
            <button type="button" class="link" onClick={reset}>
              {words.reset}
            </button>
          </>
        )}
        {on && typeof values.action === 'string' && (
          <span class="wide-only">
            <ActionBadge action={values.action as RuleAction} />
          </span>
        )}
        <button
          type="button"
          class="quiet icon"
          aria-label={`${words.settings}: ${title}`}
          aria-expanded={on && expanded}
          disabled={!on}
          onClick={() => setExpanded(!expanded)}
        >
          <ChevronDown />
        </button>
      </div>
      {on && expanded && (
        <div key={resets} class="columns">
          {Object.entries(schema.properties ?? {}).map(([field, described]) => (
            <FieldInput
              key={field}
              name={field}
              label={own?.fields[field] ?? outcome[field] ?? described.description ?? field}
              schema={described}
              value={values[field]}
              onChange={(value) => change({ values: { ...values, [field]: value } })}
            />
          ))}
        </div>
      )}
    </section>
  );
}
