import { Gavel, Smile } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Sanction, SanctionKind, SanctionPage } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { usePages } from '../api/pages.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { DAY, HOUR, MINUTE } from '../language/units.ts';
import { linkTo, pathSegment } from '../state/route.ts';
import { Badge } from '../ui/badges.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { DurationSelect, fieldValue, Input, Select } from '../ui/fields.tsx';
import { PageButtons } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { Time } from '../ui/time.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useSanctionWords } from './words.ts';

const SANCTION_LENGTHS = [10 * MINUTE, HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY, 100 * 365 * DAY];

export function Sanctions() {
  const words = useSanctionWords();
  const common = useCommonWords();
  const pages = usePages<SanctionPage>('sanctions', {}, (page) => page.sanctions, 5000);
  const { run } = useAction(toastFault);

  const lift = async ({ user, kind }: Sanction) => {
    await request('DELETE', `sanctions/${pathSegment(user)}`, { query: { kind } });
    toast(words.lifted);
    refresh();
  };
  const columns: Column<Sanction>[] = [
    {
      title: common.user,
      kind: 'main',
      cell: ({ user, reason }) => (
        <>
          <a class="clamp" href={linkTo(['review', 'decided'], { user })}>
            <Text>{user}</Text>
          </a>
          {reason && (
            <small class="clamp">
              <Text>{reason}</Text>
            </small>
          )}
        </>
      ),
    },
    {
      title: words.sanction,
      cell: ({ kind }) => <Badge tone={kind === 'ban' ? 'bad' : 'warn'}>{words.inForce[kind]}</Badge>,
    },
    { title: words.ends, labelled: true, cell: ({ until }) => <Time at={until} /> },
    { title: common.by, labelled: true, cell: ({ by }) => <Text>{by}</Text> },
    {
      title: words.lift,
      kind: 'buttons',
      cell: (sanction) => (
        <button
          type="button"
          aria-label={`${words.lift}: ${plainText(sanction.user)}`}
          onClick={() => run(() => lift(sanction))}
        >
          {words.lift}
        </button>
      ),
    },
  ];

  return (
    <div class="card">
      <Loaded from={pages}>
        {({ sanctions }) =>
          sanctions.length === 0 ? (
            <Empty icon={Smile} title={words.nobody} />
          ) : (
            <Table
              label={words.sanctions}
              columns={columns}
              rows={sanctions}
              keyOf={({ kind, user }) => `${kind} ${user}`}
            />
          )
        }
      </Loaded>
      <PageButtons pager={pages.pager} />
    </div>
  );
}

export function LengthSelect({ initial }: { initial: number }) {
  return (
    <DurationSelect label={useSanctionWords().length} name="length" lengths={SANCTION_LENGTHS} initial={initial} />
  );
}

export function SanctionButton() {
  const words = useSanctionWords();
  const common = useCommonWords();
  const [open, setOpen] = useState(false);
  const [kind, setKind] = useState<SanctionKind>('mute');

  const run = async (form: FormData) => {
    const body = { kind, duration: Number(form.get('length')) || undefined, reason: fieldValue(form, 'reason') };
    await request<Sanction>('PUT', `sanctions/${pathSegment(fieldValue(form, 'user') ?? '')}`, {
      body,
    });
    setOpen(false);
    toast(words.inForce[kind]);
    refresh();
  };

  return (
    <div class="row filters">
      <button type="button" onClick={() => setOpen(true)}>
        <Gavel /> <span class="label">{words.add}</span>
      </button>
      {open && (
        <Dialog title={words.add} submit={{ label: words.impose, run }} onClose={() => setOpen(false)}>
          <Input label={common.user} name="user" maxLength={256} pattern=".*\S.*" required autofocus />
          <div class="columns">
            <Select
              label={words.sanction}
              choices={Object.entries(words.kinds)}
              value={kind}
              onChange={(event) => setKind(event.currentTarget.value as SanctionKind)}
            />
            {kind !== 'warn' && <LengthSelect initial={SANCTION_LENGTHS[0]} />}
          </div>
          <small>{words.kindHint}</small>
          <Input
            label={common.reason}
            hint={words.reasonHint}
            name="reason"
            maxLength={2000}
            placeholder={common.optional}
          />
        </Dialog>
      )}
    </div>
  );
}
