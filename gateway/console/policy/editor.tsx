import { signal } from '@preact/signals';
import { Plus, Trash2 } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Policy } from '../../../shared/conduct/policy.ts';
import type { PolicyDetails } from '../../policy/api.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Input } from '../ui/fields.tsx';
import { Text } from '../ui/text.tsx';
import { ListInput } from './field-inputs.tsx';
import { applied, isSame, type Layer } from './layers.ts';
import { PreviewDialog } from './preview-dialog.tsx';
import { SectionForm } from './section-form.tsx';
import { useWords } from './words.ts';
import { unchangedSince, writePolicy } from './write.tsx';

const PRESETS = ['community', 'children', undefined] as const;
const FIRST_POLICY: Policy = { extends: 'community' };

/** Holds the edited policy and the stored one that it began from. It outlasts a visit to another page. */
const draft = signal<{ policy: Policy; base: PolicyDetails } | undefined>(undefined);

export function Editor({ details }: { details: PolicyDetails }) {
  const words = useWords();
  const { policy, base } = draft.value ?? { policy: details.policy ?? FIRST_POLICY, base: details };
  const [place, setPlace] = useState<number>();
  const [dialog, setDialog] = useState<'preview' | 'remove'>();
  // The inputs keep what is typed in them, so they are made again when the values change in any other way.
  const [discards, setDiscards] = useState(0);
  const rooms = policy.rooms ?? [];
  const room = place === undefined ? undefined : rooms.at(place);
  const isChanged = !isSame(policy, details.policy);

  const edit = (change: Layer) => {
    draft.value = { policy: { ...policy, ...change }, base };
  };
  const setRooms = (list: Layer[], shown?: number) => {
    edit({ rooms: list.length > 0 ? list : undefined });
    setPlace(shown);
  };
  const editLayer = (change: Layer) =>
    room
      ? setRooms(
          rooms.map((each) => (each === room ? { ...room, ...change } : each)),
          place,
        )
      : edit(change);
  const discard = () => {
    draft.value = undefined;
    setDiscards(discards + 1);
    setDialog(undefined);
  };
  const write = (method: 'PUT' | 'DELETE', body?: Policy) =>
    writePolicy(method, 'policy', { body, headers: unchangedSince(base) }).then(discard);

  return (
    <>
      <form
        class="stack policy"
        onSubmit={(event) => {
          event.preventDefault();
          setDialog('preview');
        }}
      >
        <fieldset class="presets">
          <legend class="screen-reader-only">{words.fields.extends}</legend>
          {PRESETS.map((name) => (
            <label key={name} class="card">
              <input
                type="radio"
                class="tick"
                name="preset"
                checked={policy.extends === name}
                onChange={() => edit({ extends: name })}
              />
              <span>
                <b>{words.presets[name ?? 'none'].name}</b> <small>{words.presets[name ?? 'none'].does}</small>
              </span>
            </label>
          ))}
        </fieldset>

        <div class="card">
          <div class="row padded scopes">
            <button type="button" class="chip" aria-pressed={!room} onClick={() => setPlace(undefined)}>
              {words.allRooms}
            </button>
            {rooms.map((each, index) => (
              <button
                key={index}
                type="button"
                class="chip"
                aria-pressed={each === room}
                onClick={() => setPlace(index)}
              >
                {each.match ? <Text>{`#${each.match}`}</Text> : words.newRooms}
              </button>
            ))}
            <button type="button" class="quiet" onClick={() => setRooms([...rooms, { match: '' }], rooms.length)}>
              <Plus /> {words.addRooms}
            </button>
          </div>
          <LayerForm
            key={[details.revision, discards, policy.extends, room && place, rooms.length].join()}
            details={details}
            policy={policy}
            room={room}
            onChange={editLayer}
            onRemove={() => setRooms(rooms.filter((each) => each !== room))}
          />
        </div>

        <div class={isChanged ? 'card padded row save pending' : 'row end save'}>
          {isChanged && <span class="grow">{details.policy ? words.unsaved : words.notSet}</span>}
          {draft.value && isChanged && (
            <button type="button" onClick={discard}>
              {words.discard}
            </button>
          )}
          {!isChanged && (
            <button type="button" class="quiet" onClick={() => setDialog('remove')}>
              <Trash2 /> {words.remove}
            </button>
          )}
          <button type="submit" class={isChanged ? 'primary' : undefined}>
            {words.preview}
          </button>
        </div>
      </form>

      {dialog === 'preview' && (
        <PreviewDialog
          title={words.preview}
          policy={policy}
          onApply={() => write('PUT', policy)}
          onClose={() => setDialog(undefined)}
        />
      )}
      {dialog === 'remove' && (
        <Dialog
          title={words.remove}
          submit={{ label: words.remove, danger: true, run: () => write('DELETE') }}
          onClose={() => setDialog(undefined)}
        >
          <p>{words.removeWarning}</p>
        </Dialog>
      )}
    </>
  );
}

interface LayerFormProps {
  details: PolicyDetails;
  policy: Policy;
  /** Is the entry of `rooms` that is being edited, if one is. */
  room?: Layer;
  onChange(change: Layer): void;
  onRemove(): void;
}

/** Shows every section of the policy itself, or every check of one of its exceptions for rooms. */
function LayerForm({ details: { schema, defaults, presets, bare }, policy, room, onChange, onRemove }: LayerFormProps) {
  const words = useWords();
  const preset: Layer = policy.extends ? presets[policy.extends].resolved : bare;
  const general: Layer = policy;
  const layer = room ?? general;
  const fields = (room ? schema.properties?.rooms.items : schema)?.properties ?? {};
  const inheritedExempt = (room && policy.exempt) ?? (preset.exempt as string[]);

  const inheritedOf = (name: string) => {
    const fromPreset = applied({ on: false, values: defaults[name] }, preset[name]);
    return room ? applied(fromPreset, general[name]) : fromPreset;
  };

  return (
    <>
      <div class="columns layer">
        {room && (
          <Input
            label={words.match}
            hint={words.matchHint}
            maxLength={256}
            defaultValue={`${room.match}`}
            onInput={(event) => onChange({ match: event.currentTarget.value.trim() })}
            required
          />
        )}
        <ListInput
          label={`${words.fields.exempt}`}
          hint={words.exemptHint}
          value={(layer.exempt as string[] | undefined) ?? inheritedExempt}
          onChange={(exempt) => onChange({ exempt: isSame(exempt, inheritedExempt) ? undefined : exempt })}
        />
      </div>
      {Object.keys(fields)
        .filter((name) => name in defaults)
        .map((name) => (
          <SectionForm
            key={name}
            name={name}
            schema={fields[name]}
            inherited={inheritedOf(name)}
            written={layer[name]}
            onChange={(written) => onChange({ [name]: written })}
          />
        ))}
      {room && (
        <div class="pager">
          <button type="button" onClick={onRemove}>
            <Trash2 /> {words.removeRooms}
          </button>
        </div>
      )}
    </>
  );
}
