import { HushgateError } from '../../../shared/errors.ts';
import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { MODERATORS, noContent, type RouteParts, tags } from '../route-parts.ts';
import { impose, lift, listSanctions, sanctionFrom } from './store.ts';

export function sanctionRoutes(app: HttpApp, { redis, catchUp }: RouteParts): void {
  const params = api.userParams;

  app.get(
    '/v1/sanctions',
    {
      config: MODERATORS,
      schema: {
        summary: 'List the mutes and bans in force, soonest to end first',
        tags,
        querystring: api.pageQuerySchema,
        response: { 200: api.sanctionPageSchema },
      },
    },
    ({ query }) => listSanctions(redis, query),
  );

  app.put(
    '/v1/sanctions/:user',
    {
      config: MODERATORS,
      schema: {
        summary: 'Mute or ban a user, in place of any sanction of that kind',
        tags,
        params,
        body: api.sanctionRequestSchema,
        response: { 200: api.sanctionSchema },
      },
    },
    async ({ params, body, identity }) => {
      const sanction = sanctionFrom(body, params.user, identity.sub);
      await impose(redis, sanction);
      await catchUp();
      return sanction;
    },
  );

  app.delete(
    '/v1/sanctions/:user',
    {
      config: MODERATORS,
      schema: {
        summary: "Lift a user's sanctions",
        tags,
        params,
        querystring: api.liftQuerySchema,
        response: { 204: noContent('Lifted') },
      },
    },
    async ({ params: { user }, query, identity }, reply) => {
      const kinds = query.kind ? [query.kind] : api.SANCTION_KINDS;
      const lifted = await Promise.all(kinds.map((kind) => lift(redis, user, kind, identity.sub)));
      if (!lifted.includes(true))
        throw new HushgateError('not_found', `${JSON.stringify(user)} is under no ${kinds.join(' or ')}`);
      await catchUp();
      return reply.code(204).send();
    },
  );
}
