import type { Push } from '../../../shared/protocol/frames.ts';
import type { DecisionEntry, UndoEntry } from '../../../shared/queue/api.ts';

/** Returns what the message's room is told about a decision. A message that was not published has no such push. */
export function pushOf(entry: DecisionEntry): Push | undefined {
  const { decision, action, published, messageId, room, user, text, sentAt, meta } = entry;
  if (!published || room === null || user === null) return undefined;
  if (decision === 'remove' && (action === 'mask' || action === 'flag')) return { type: 'retract', messageId, room };
  if (decision === 'dismiss' && action === 'mask') return { type: 'restore', messageId, room, text };
  if (decision === 'dismiss' && action === 'hold')
    return { type: 'message', messageId, room, user, text, at: sentAt, meta };
  return undefined;
}

/** Returns the push that reverses the push of a decision, so that the room sees what it saw before. */
export function undoPushOf(entry: UndoEntry): Push | undefined {
  const push = pushOf({ ...entry, type: 'decision' });
  if (!push) return undefined;
  const { messageId, room } = push;
  return push.type === 'message'
    ? { type: 'retract', messageId, room }
    : { type: 'restore', messageId, room, text: entry.masked };
}
