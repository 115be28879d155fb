import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { OPERATORS, ROOM_MODERATORS, type RouteParts, tags } from '../route-parts.ts';
import { eraseUser } from './erasure.ts';
import { senderRecord, withinScope } from './sender-record.ts';

export function userRoutes(app: HttpApp, { redis, catchUp }: RouteParts): void {
  const params = api.userParams;

  app.get(
    '/v1/users/:user',
    {
      config: ROOM_MODERATORS,
      schema: { summary: "A sender's record", tags, params, response: { 200: api.senderRecordSchema } },
    },
    async ({ params, scope }) => withinScope(await senderRecord(redis, params.user), scope),
  );

  app.delete(
    '/v1/users/:user',
    {
      config: OPERATORS,
      schema: { summary: "Erase a user's cases and messages", tags, params, response: { 200: api.erasureSchema } },
    },
    async ({ params, identity }) => {
      const erased = await eraseUser(redis, params.user, identity.sub);
      await catchUp();
      return erased;
    },
  );
}
