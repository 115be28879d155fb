import type { Push } from '../../../shared/protocol/frames.ts';
import type { DecisionEntry } from '../../../shared/queue/api.ts';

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
