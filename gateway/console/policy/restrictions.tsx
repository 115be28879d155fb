import { Lock } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { RestrictionList } from '../../policy/api.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../language/units.ts';
import { pathSegment } from '../state/route.ts';
import { Badge } from '../ui/badges.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { DurationSelect, Field, fieldLines, Select } from '../ui/fields.tsx';
import { RoomName } from '../ui/rooms.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { toast } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { EndButton } from './end-button.tsx';
import { useMeasureWords } from './measure-words.ts';

type Restriction = RestrictionList['restrictions'][number];

const LENGTHS = [5 * MINUTE, 15 * MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY];
const INTERVALS = [5 * SECOND, 10 * SECOND, 30 * SECOND, MINUTE, 5 * MINUTE];

const pathOf = (room: string, kind: Restriction['kind']) => `rooms/${pathSegment(room)}/${kind}`;

export function Restrictions({ restrictions }: { restrictions: Restriction[] }) {
  const words = useMeasureWords();
  const common = useCommonWords();
  const format = useFormat();
  const [adding, setAdding] = useState(false);

  const columns: Column<Restriction>[] = [
    { title: common.room, kind: 'main', cell: ({ room }) => <RoomName room={room} /> },
    {
      title: words.measure,
      cell: ({ kind, intervalMs = 0 }) =>
        kind === 'lock' ? (
          <Badge tone="bad">{words.locked}</Badge>
        ) : (
          <Badge tone="warn">{words.slowed(format.duration(intervalMs))}</Badge>
        ),
    },
    { title: words.ends, labelled: true, cell: ({ until }) => <Time at={until} /> },
    { title: common.by, labelled: true, cell: ({ by }) => <Text>{by}</Text> },
    {
      title: words.end,
      kind: 'buttons',
      cell: ({ room, kind }) => <EndButton name={room} path={pathOf(room, kind)} />,
    },
  ];

  return (
    <section class="card">
      <header class="padded row spread">
        <h2>{words.restrictions}</h2>
        <button type="button" onClick={() => setAdding(true)}>
          <Lock /> {words.restrict}
        </button>
      </header>
      {restrictions.length === 0 ? (
        <p class="none muted">{words.noRestrictions}</p>
      ) : (
        <Table
          label={words.restrictions}
          columns={columns}
          rows={restrictions}
          keyOf={({ kind, room }) => `${kind} ${room}`}
        />
      )}
      {adding && <RestrictDialog rooms={[]} onClose={() => setAdding(false)} />}
    </section>
  );
}

export function RestrictDialog({ rooms, onClose }: { rooms: string[]; onClose(): void }) {
  const words = useMeasureWords();
  const [kind, setKind] = useState<Restriction['kind']>('lock');

  const run = async (form: FormData) => {
    const chosen = [...new Set(fieldLines(form, 'rooms'))];
    const body = { duration: Number(form.get('length')), interval: Number(form.get('interval')) || undefined };
    for (const room of chosen) await request('PUT', pathOf(room, kind), { body });
    onClose();
    toast(words.restricted(kind, chosen.length));
    refresh();
  };

  return (
    <Dialog
      title={words.restrict}
      submit={{ label: words.kinds[kind], focused: rooms.length > 0, run }}
      onClose={onClose}
    >
      <Field label={words.rooms} hint={words.roomsHint}>
        {(wiring) => (
          <textarea {...wiring} name="rooms" rows={3} spellcheck={false} defaultValue={rooms.join('\n')} required />
        )}
      </Field>
      <Select
        label={words.measure}
        hint={words.kindHints[kind]}
        choices={Object.entries(words.kinds)}
        value={kind}
        onChange={(event) => setKind(event.currentTarget.value as Restriction['kind'])}
      />
      <div class="columns">
        {kind === 'slow' && (
          <DurationSelect label={words.interval} name="interval" lengths={INTERVALS} initial={30 * SECOND} />
        )}
        <DurationSelect label={words.length} name="length" lengths={LENGTHS} initial={15 * MINUTE} />
      </div>
    </Dialog>
  );
}
