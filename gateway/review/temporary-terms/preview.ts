import { compile } from '../../../shared/filter/compile.ts';
import { openFilter } from '../../../shared/filter/filter.ts';
import { parseDictionary } from '../../../shared/filter/schema.ts';
import type { TemporaryTermRequest, TermPreview } from '../../../shared/queue/api.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { variantOf } from '../cases/excerpt.ts';
import { contextTextOf } from '../journal/room-context.ts';
import type { MessageMemory } from '../memory/message-memory.ts';
import { dictionaryOf } from './temporary-terms.ts';

const MAX_EXAMPLES = 20;

/** Tries a term on the messages that this gateway remembers from the caller's rooms. */
export async function previewTerm(
  memory: MessageMemory,
  request: TemporaryTermRequest,
  scope: RoomScope,
): Promise<TermPreview> {
  const filter = openFilter(compile([parseDictionary(dictionaryOf({ ...request, duration: '1d' }, scope))]));
  const variants = new Map<string, TermPreview['examples'][number]>();
  const users = new Set<string>();
  let [messages, hit] = [0, 0];
  await memory.scan(0, ({ user, room, text }) => {
    if (!scope.covers(room)) return true;
    messages++;
    if (filter.check(text, { room }).hits.length === 0) return true;
    hit++;
    if (user !== null) users.add(user);
    const example = variants.get(variantOf(text)) ?? { user, room, text: contextTextOf(text), count: 0 };
    variants.set(variantOf(text), { ...example, count: example.count + 1 });
    return true;
  });
  const examples = [...variants.values()].sort((a, b) => a.count - b.count).slice(0, MAX_EXAMPLES);
  return { messages, hit, users: users.size, examples };
}
