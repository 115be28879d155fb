import { useState } from 'preact/hooks';
import type { PendingBan, Sanction } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { refresh, useResource } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { DAY } from '../language/units.ts';
import { linkTo, pathSegment } from '../state/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { fieldValue, Input } from '../ui/fields.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { Time } from '../ui/time.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { LengthSelect } from './sanctions.tsx';
import { useSanctionWords } from './words.ts';

const pathOf = ({ user }: PendingBan) => `pending-bans/${pathSegment(user)}`;

/** Lists the bans that strikes have led to. Nobody is banned until a moderator confirms it. */
export function PendingBans() {
  const words = useSanctionWords();
  const common = useCommonWords();
  const format = useFormat();
  const bans = useResource<{ bans: PendingBan[] }>('pending-bans', {}, 5000).data?.bans ?? [];
  const [confirming, setConfirming] = useState<PendingBan>();
  const { run } = useAction(toastFault);
  if (bans.length === 0) return null;

  const refuse = async (ban: PendingBan) => {
    await request('DELETE', pathOf(ban));
    toast(words.banRefused);
    refresh();
  };
  const columns: Column<PendingBan>[] = [
    {
      title: common.user,
      kind: 'main',
      cell: ({ user, caseId }) => (
        <a class="clamp" href={linkTo(['review', 'case', caseId])}>
          <Text>{user}</Text>
        </a>
      ),
    },
    { title: words.points, kind: 'number', labelled: true, cell: ({ points }) => format.number(Math.round(points)) },
    { title: words.since, cell: ({ at }) => <Time at={at} /> },
    {
      title: words.sanction,
      kind: 'buttons',
      cell: (ban) => (
        <div class="row">
          <button
            type="button"
            aria-label={`${words.refuseBan}: ${plainText(ban.user)}`}
            onClick={() => run(() => refuse(ban))}
          >
            {words.refuseBan}
          </button>
          <button
            type="button"
            class="danger"
            aria-label={`${words.kinds.ban}: ${plainText(ban.user)}`}
            onClick={() => setConfirming(ban)}
          >
            {words.kinds.ban}
          </button>
        </div>
      ),
    },
  ];

  return (
    <section class="card">
      <header class="padded">
        <h2>{words.pendingBans}</h2>
        <p class="muted">{words.pendingBansHint}</p>
      </header>
      <Table label={words.pendingBans} columns={columns} rows={bans} keyOf={({ user }) => user} />
      {confirming && <ConfirmBan ban={confirming} onClose={() => setConfirming(undefined)} />}
    </section>
  );
}

function ConfirmBan({ ban, onClose }: { ban: PendingBan; onClose(): void }) {
  const words = useSanctionWords();
  const common = useCommonWords();
  const run = async (form: FormData) => {
    const body = { duration: Number(form.get('length')), reason: fieldValue(form, 'reason') };
    await request<Sanction>('POST', `${pathOf(ban)}/confirm`, { body });
    onClose();
    toast(words.inForce.ban);
    refresh();
  };
  return (
    <Dialog title={words.confirmBan} submit={{ label: words.kinds.ban, danger: true, run }} onClose={onClose}>
      <p class="quote">
        <Text>{ban.user}</Text>
      </p>
      <LengthSelect initial={ban.forMs ?? 30 * DAY} />
      <Input
        label={common.reason}
        hint={words.reasonHint}
        name="reason"
        maxLength={2000}
        placeholder={common.optional}
      />
    </Dialog>
  );
}
