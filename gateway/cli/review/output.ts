/** Prints cases and sanctions in a terminal. */
import type { Case, CaseDetail, Sanction } from '../../../shared/queue/api.ts';
import { print, timeOf } from '../terminal.ts';

const nameOf = (name: string | null): string => name ?? '-';
const senderOf = (user: string | null, room: string | null): string =>
  nameOf(user) + (room === null ? '' : ` in ${room}`);

export function caseLine({ id, action, severity, outcome, user, room, text }: Case): string {
  const excerpt = text.length > 80 ? `${text.slice(0, 79)}…` : text;
  const standing = (outcome?.decision ?? `${action} ${severity}`).padEnd(7);
  return `${id}  ${standing}  ${senderOf(user, room)}: ${excerpt}`;
}

export const sanctionLine = ({ kind, user, until, by, reason }: Sanction): string =>
  `${user}: ${kind === 'warn' ? 'warned' : `${kind} until ${timeOf(until)}`}, by ${by}${reason ? ` (${reason})` : ''}`;

export function printCase(found: CaseDetail): void {
  const { outcome, sender } = found;
  const field = (label: string, value: string) => `${label.padEnd(10)}${value}`;
  print(
    field('case', `${found.id} (${found.state}${found.claimedBy ? ` by ${found.claimedBy}` : ''})`),
    field('from', `${senderOf(found.user, found.room)} at ${timeOf(found.at)}`),
    ...found.context.map(({ user, text }) => field('earlier', `${nameOf(user)}: ${text}`)),
    field('text', found.text),
    field(found.action, found.masked),
    ...found.hits.map((hit) =>
      field('hit', `${hit.term} (${hit.dictionary}, ${hit.category}, severity ${hit.severity})`),
    ),
    found.escalated && field('passed on', found.escalated),
    sender !== null &&
      field(
        'sender',
        Object.entries(sender.counts)
          .map(([kind, count]) => `${count} ${kind}`)
          .join(', '),
      ),
    sender?.strikes && field('points', `${sender.strikes.points}${sender.pendingBan ? ', and a ban waits' : ''}`),
    ...(sender?.sanctions ?? []).map((sanction) => field('sanction', sanctionLine(sanction))),
    outcome && field('decision', `${outcome.decision} by ${outcome.by}${outcome.note ? `: ${outcome.note}` : ''}`),
  );
}
