import { Flag, Hourglass, type LucideIcon, Scale, User, Waves } from 'lucide-preact';
import type { Incident, IncidentKind } from '../../../shared/queue/api.ts';
import { Badge } from '../ui/badges.tsx';
import { RoomName } from '../ui/rooms.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useWords } from './words.ts';

const ICONS: Record<IncidentKind, LucideIcon> = {
  wave: Waves,
  held: Hourglass,
  report: Flag,
  sender: User,
  appeal: Scale,
};
const SHOWN_ROOMS = 3;

export const KINDS = Object.keys(ICONS) as IncidentKind[];

export function KindIcon({ kind }: { kind: IncidentKind }) {
  const Icon = ICONS[kind];
  return (
    <span class="kind" data-kind={kind}>
      <Icon />
    </span>
  );
}

/** Says in one line how large an incident is, where it is, and what makes it pressing. */
export function IncidentFacts({ incident }: { incident: Incident }) {
  const words = useWords();
  const common = useCommonWords();
  const { cases, users, reports, worst, heldUntil, claimedBy } = incident;
  const rooms = incident.kind === 'appeal' ? [] : incident.rooms;
  return (
    <span class="row facts">
      {incident.urgent && <Badge tone="bad">{words.urgent}</Badge>}
      {cases > 1 && <span>{common.cases(cases)}</span>}
      {users > 1 ? <span>{common.senders(users)}</span> : worst.user !== null && <Text>{worst.user}</Text>}
      {reports > 0 && <span>{words.reports(reports)}</span>}
      {rooms.slice(0, SHOWN_ROOMS).map(({ room }) => (
        <span key={room}>
          <RoomName room={room} />
        </span>
      ))}
      {rooms.length > SHOWN_ROOMS && <span>…</span>}
      {heldUntil !== undefined && (
        <span class="deadline">
          {words.timesOut} <Time at={heldUntil} />
        </span>
      )}
      {claimedBy && (
        <span>
          {words.claimedBy} <Text>{claimedBy}</Text>
        </span>
      )}
    </span>
  );
}
