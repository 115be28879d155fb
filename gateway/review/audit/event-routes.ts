/** Gives decisions and sanctions to chat servers that have HTTP but no WebSocket, such as plug-ins in Lua. */
import { z } from 'zod';
import { HushgateError } from '../../../shared/errors.ts';
import type { AuditEntry } from '../../../shared/queue/api.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { HttpApp } from '../../http/app.ts';
import { pushOf, undoPushOf } from '../decisions/room-push.ts';
import { tags } from '../route-parts.ts';
import { sanctionPushOf } from '../sanctions/sanction-push.ts';
import type { LogFollower } from './follower.ts';
import { checkCursor, readAfter } from './log.ts';

const pageSchema = z.object({
  events: z
    .array(z.looseObject({ type: z.enum(['decision', 'undo', 'sanction']) }))
    .describe('The frames that a subscriber gets. `push` is what a room would be told about a decision or an undo'),
  cursor: z.string().describe('Pass it as `after` in the next request'),
  more: z.boolean().describe('More events are ready now'),
});
type Event = z.infer<typeof pageSchema>['events'][number];

function eventOf(entry: AuditEntry): Event | undefined {
  if (entry.type === 'decision') return { ...entry, push: pushOf({ ...entry, published: true }) };
  if (entry.type === 'undo') return { ...entry, push: undoPushOf({ ...entry, published: true }) };
  const sanction = sanctionPushOf(entry);
  return sanction && { ...sanction };
}

export function eventRoutes(app: HttpApp, redis: RedisClient, follower: LogFollower): void {
  app.get(
    '/v1/events',
    {
      config: { role: 'server' },
      schema: {
        summary: 'Poll for decisions, undos and sanctions, oldest first',
        tags,
        querystring: z.object({
          after: z.string().optional().describe('Without it, the answer has only a cursor for the present moment'),
        }),
        response: { 200: pageSchema },
      },
    },
    async ({ query }) => {
      if (query.after === undefined) {
        await follower.catchUp();
        if (follower.cursor === undefined) throw new HushgateError('unavailable', 'Redis is out of reach');
        return { events: [], cursor: follower.cursor, more: false };
      }
      const after = checkCursor(query.after);
      const { rows, hasMore } = await readAfter(redis, after);
      const events = rows.flatMap(({ entry }) => (entry && eventOf(entry)) ?? []);
      return { events, cursor: rows.at(-1)?.cursor ?? after, more: hasMore };
    },
  );
}
