/** These lists show what an incident is made of, and let a moderator leave some of it out of a decision. */
import { IdCard } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { IncidentDetail } from '../../../shared/queue/api.ts';
import { useFormat } from '../language/format.ts';
import { SenderDialog } from '../review/sender.tsx';
import { VerdictBadge } from '../ui/badges.tsx';
import { RoomName } from '../ui/rooms.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { useWords } from './words.ts';

const SHOWN_ROWS = 6;

export type Except = Partial<Record<'cases' | 'users' | 'rooms' | 'variants', string[]>>;

export interface Choice {
  except: Except;
  onChange(except: Except): void;
}

interface PartsProps {
  incident: IncidentDetail;
  choice?: Choice;
}

interface Row {
  /** A row with no name cannot be left out. */
  name: string | null;
  label: ComponentChildren;
  cases?: number;
  after?: ComponentChildren;
}

export const countOf = (except: Except): number => Object.values(except).flat().length;

interface PartListProps {
  title: string;
  field: keyof Except;
  rows: Row[];
  choice?: Choice;
  hint?: string;
}

function PartList({ title, field, rows, choice, hint }: PartListProps) {
  const words = useWords();
  const format = useFormat();
  const [showsAll, setShowsAll] = useState(false);
  const leftOut = choice?.except[field] ?? [];
  const toggle = (name: string) =>
    choice?.onChange({
      ...choice.except,
      [field]: leftOut.includes(name) ? leftOut.filter((each) => each !== name) : [...leftOut, name],
    });

  return (
    <section class="parts" aria-label={title}>
      <header class="row spread">
        <h2>
          {title} <span class="count">{format.number(rows.length)}</span>
        </h2>
        {choice && <small>{leftOut.length > 0 ? words.leftOut(leftOut.length) : hint}</small>}
      </header>
      <ul>
        {(showsAll ? rows : rows.slice(0, SHOWN_ROWS)).map(({ name, label, cases, after }) => (
          <li key={name}>
            {choice && name !== null ? (
              <label class="grow">
                <input type="checkbox" class="tick" checked={!leftOut.includes(name)} onChange={() => toggle(name)} />
                <span>{label}</span>
              </label>
            ) : (
              <span class="grow">{label}</span>
            )}
            {cases !== undefined && <small>×{format.number(cases)}</small>}
            {after}
          </li>
        ))}
      </ul>
      {!showsAll && rows.length > SHOWN_ROWS && (
        <button type="button" class="link" onClick={() => setShowsAll(true)}>
          {words.showAll(rows.length)}
        </button>
      )}
    </section>
  );
}

export function Variants({ incident, choice }: PartsProps) {
  const words = useWords();
  const rows = incident.variants.map(({ variant, cases, example: { text, hits } }) => ({
    name: variant,
    label: <Text marks={hits}>{text}</Text>,
    cases,
  }));
  return <PartList title={words.variants} field="variants" rows={rows} choice={choice} hint={words.untick} />;
}

export function Messages({ incident, choice }: PartsProps) {
  const words = useWords();
  const rows = incident.messages.map(({ id, user, text, hits, action }) => ({
    name: id,
    label: (
      <>
        {incident.users > 1 && user !== null && (
          <b>
            <Text>{user}</Text>{' '}
          </b>
        )}
        <Text marks={hits}>{text}</Text>
      </>
    ),
    after: <VerdictBadge action={action} />,
  }));
  return <PartList title={words.messages} field="cases" rows={rows} choice={choice} hint={words.untick} />;
}

export function Senders({ incident, choice }: PartsProps) {
  const words = useWords();
  const [shown, show] = useState<string>();
  const rows = incident.senders.map(({ user, cases }) => ({
    name: user,
    label: <Text>{user}</Text>,
    cases,
    after: (
      <button
        type="button"
        class="quiet icon"
        title={words.record}
        aria-label={`${words.record}: ${plainText(user)}`}
        onClick={() => show(user)}
      >
        <IdCard />
      </button>
    ),
  }));
  return (
    <div class="card">
      <PartList title={words.senders} field="users" rows={rows} choice={choice} />
      {shown !== undefined && <SenderDialog user={shown} onClose={() => show(undefined)} />}
    </div>
  );
}

export function Rooms({ incident, choice }: PartsProps) {
  const words = useWords();
  const rows = incident.rooms.map(({ room, cases }) => ({ name: room, label: <RoomName room={room} />, cases }));
  return (
    <div class="card">
      <PartList title={words.rooms} field="rooms" rows={rows} choice={choice} />
    </div>
  );
}
