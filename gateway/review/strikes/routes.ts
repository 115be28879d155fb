import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { MODERATORS as config, noContent, type RouteParts, tags } from '../route-parts.ts';
import { impose, sanctionFrom } from '../sanctions/store.ts';
import { listPendingBans, refuseBan, requirePendingBan } from './strikes.ts';

/** The ladder never bans by itself. These routes let a moderator confirm or refuse the bans that it asks for. */
export function pendingBanRoutes(app: HttpApp, { redis, catchUp }: RouteParts): void {
  const params = api.userParams;

  app.get(
    '/v1/pending-bans',
    {
      config,
      schema: { summary: 'List the bans that wait for a moderator', tags, response: { 200: api.pendingBanListSchema } },
    },
    async () => ({ bans: await listPendingBans(redis) }),
  );

  app.post(
    '/v1/pending-bans/:user/confirm',
    {
      config,
      schema: {
        summary: 'Confirm a ban that strikes have led to',
        tags,
        params,
        body: api.confirmBanSchema.nullish(),
        response: { 200: api.sanctionSchema },
      },
    },
    async ({ params: { user }, body, identity }) => {
      const { forMs = api.MAX_SANCTION_MS, caseId } = await requirePendingBan(redis, user);
      const sanction = { ...sanctionFrom({ kind: 'ban', duration: forMs, ...body }, user, identity.sub), caseId };
      await impose(redis, sanction);
      await catchUp();
      return sanction;
    },
  );

  app.delete(
    '/v1/pending-bans/:user',
    {
      config,
      schema: {
        summary: 'Refuse a ban that strikes have led to',
        tags,
        params,
        response: { 204: noContent('Refused') },
      },
    },
    async ({ params, identity }, reply) => {
      await refuseBan(redis, params.user, identity.sub);
      return reply.code(204).send();
    },
  );
}
