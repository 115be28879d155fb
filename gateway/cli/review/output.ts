/** Prints cases and sanctions in a terminal. */
import type { BulkAnswer, Case, CaseDetail, Excerpt, Sanction } from '../../../shared/queue/api.ts';
import { counted, print, timeOf } from '../terminal.ts';

const nameOf = (name: string | null): string => name ?? '-';
const senderOf = (user: string | null, room: string | null): string =>
  nameOf(user) + (room === null ? '' : ` in ${room}`);

export const shortened = (text: string, length = 80): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

export const messageLine = ({ user, room, text }: Excerpt, length?: number): string =>
  `${senderOf(user, room)}: ${shortened(text, length)}`;

export const decidedLines = (decision: string, { decided, sanctioned, undo, unfinished }: BulkAnswer) => [
  `Decided ${counted(decided, 'case')}: ${decision}.`,
  sanctioned > 0 && `Sanctioned ${counted(sanctioned, 'sender')}.`,
  unfinished === true && 'Redis failed meanwhile. The decision is stored, and a gateway will finish it.',
  `To take it back: hushgate review undo ${undo}`,
];

export function caseLine(found: Case): string {
  const { id, action, severity, outcome } = found;
  const standing = (outcome?.decision ?? `${action} ${severity}`).padEnd(7);
  return `${id}  ${standing}  ${messageLine(found)}`;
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
