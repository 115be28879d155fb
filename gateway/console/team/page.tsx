import { UserPlus } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Member, TeamList } from '../../access/team-api.ts';
import { request } from '../api/request.ts';
import { refresh, useResource } from '../api/resource.ts';
import { session } from '../api/session.ts';
import type { PageProps } from '../shell/page.ts';
import { pathSegment } from '../state/route.ts';
import { Badge } from '../ui/badges.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { Time } from '../ui/time.tsx';
import { toast } from '../ui/toast.tsx';
import { InviteDialog } from './invite-dialog.tsx';
import { useWords } from './words.ts';

/** A row is a member, or a person who has been invited. */
type Row = Pick<Member, 'name' | 'rooms' | 'until'> & { role: Member['role'] | 'invited'; seenAt?: number };

const TONES = { ops: 'held', moderator: 'info', invited: 'plain' } as const;

const rowsOf = ({ members, invitations }: TeamList): Row[] => [
  ...invitations.map((invitation) => ({ ...invitation, role: 'invited' as const })),
  ...members,
];

export function TeamPage({ title }: PageProps) {
  const words = useWords();
  const team = useResource<TeamList>('team', {}, 10_000);
  const [inviting, setInviting] = useState(false);
  const [revoking, setRevoking] = useState<string>();
  const isSelf = (name: string) => name === session.value?.name;

  const columns: Column<Row>[] = [
    {
      title: words.name,
      kind: 'main',
      cell: ({ name, rooms }) => (
        <>
          <strong>
            <Text>{name}</Text>
          </strong>{' '}
          {isSelf(name) && <span class="muted">({words.you})</span>}
          <small class="clamp">
            {rooms ? <Text>{rooms.map((glob) => `#${glob}`).join(', ')}</Text> : words.allRooms}
          </small>
        </>
      ),
    },
    { title: words.role, cell: ({ role }) => <Badge tone={TONES[role]}>{words.roles[role]}</Badge> },
    { title: words.seen, labelled: true, cell: ({ seenAt }) => (seenAt ? <Time at={seenAt} /> : '–') },
    { title: words.ends, labelled: true, cell: ({ until }) => <Time at={until} /> },
    {
      title: words.revoke,
      kind: 'buttons',
      cell: ({ name }) =>
        !isSelf(name) && (
          <button type="button" aria-label={`${words.revoke}: ${plainText(name)}`} onClick={() => setRevoking(name)}>
            {words.revoke}
          </button>
        ),
    },
  ];

  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
        <button type="button" class="primary" onClick={() => setInviting(true)}>
          <UserPlus /> {words.invite}
        </button>
      </header>
      <section class="card">
        <header class="padded">
          <h2>{words.members}</h2>
          <p class="muted">{words.membersHint}</p>
        </header>
        <Loaded from={team}>
          {(data) => (
            <Table
              label={words.members}
              columns={columns}
              rows={rowsOf(data)}
              keyOf={({ name, role, rooms }) => JSON.stringify([name, role, rooms])}
            />
          )}
        </Loaded>
      </section>
      {inviting && <InviteDialog onClose={() => setInviting(false)} />}
      {revoking !== undefined && <RevokeDialog name={revoking} onClose={() => setRevoking(undefined)} />}
    </div>
  );
}

function RevokeDialog({ name, onClose }: { name: string; onClose(): void }) {
  const words = useWords();
  const run = async () => {
    await request('DELETE', `team/${pathSegment(name)}`);
    onClose();
    toast(words.revoked);
    refresh();
  };
  return (
    <Dialog title={words.revokeTitle} submit={{ label: words.revoke, danger: true, run }} onClose={onClose}>
      <p class="quote">
        <Text>{name}</Text>
      </p>
      <p>{words.revokeWarning}</p>
    </Dialog>
  );
}
