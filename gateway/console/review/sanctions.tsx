import { Gavel, Smile } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Sanction, SanctionPage } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { usePages } from '../api/pages.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { linkTo, pathSegment } from '../state/route.ts';
import { Badge } from '../ui/badges.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { fieldValue, Input, Select } from '../ui/fields.tsx';
import { PageButtons } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { Time } from '../ui/time.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import { SANCTION_LENGTHS } from './sanction-choices.ts';
import { useWords } from './words.ts';

export function Sanctions() {
  const words = useWords();
  const pages = usePages<SanctionPage>('sanctions', {}, (page) => page.sanctions, 5000);
  const { run } = useAction(toastFault);

  const lift = async ({ user, kind }: Sanction) => {
    await request('DELETE', `sanctions/${pathSegment(user)}`, { query: { kind } });
    toast(words.lifted);
    refresh();
  };
  const columns: Column<Sanction>[] = [
    {
      title: words.user,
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
    { title: words.by, labelled: true, cell: ({ by }) => <Text>{by}</Text> },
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
            <Empty icon={Smile} title={words.noSanctions} />
          ) : (
            <Table
              label={words.tabs.sanctions}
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

export function SanctionButton() {
  const words = useWords();
  const format = useFormat();
  const [open, setOpen] = useState(false);

  const run = async (form: FormData) => {
    const body = { kind: form.get('kind'), duration: Number(form.get('length')), reason: fieldValue(form, 'reason') };
    const { kind } = await request<Sanction>('PUT', `sanctions/${pathSegment(fieldValue(form, 'user') ?? '')}`, {
      body,
    });
    setOpen(false);
    toast(words.inForce[kind]);
    refresh();
  };

  return (
    <div class="row filters">
      <button type="button" onClick={() => setOpen(true)}>
        <Gavel /> <span class="label">{words.addSanction}</span>
      </button>
      {open && (
        <Dialog title={words.addSanction} submit={{ label: words.impose, run }} onClose={() => setOpen(false)}>
          <Input label={words.user} name="user" maxLength={256} pattern=".*\S.*" required autofocus />
          <div class="columns">
            <Select label={words.sanction} name="kind" choices={Object.entries(words.kinds)} />
            <Select
              label={words.length}
              name="length"
              choices={SANCTION_LENGTHS.map((ms) => [`${ms}`, format.duration(ms, 'long')])}
            />
          </div>
          <small>{words.kindHint}</small>
          <Input label={words.reason} name="reason" maxLength={2000} placeholder={words.optional} />
        </Dialog>
      )}
    </div>
  );
}
