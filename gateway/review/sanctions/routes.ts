import { HushgateError } from '../../../shared/errors.ts';
import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { noContent, ROOM_MODERATORS, type RouteParts, tags } from '../route-parts.ts';
import { requireOwnSanctions, requireSenderInScope } from './scope.ts';
import { impose, lift, listSanctions, sanctionFrom } from './store.ts';

export function sanctionRoutes(app: HttpApp, { redis, catchUp }: RouteParts): void {
  const params = api.userParams;

  app.get(
    '/v1/sanctions',
    {
      config: ROOM_MODERATORS,
      schema: {
        summary: 'List the sanctions in force, soonest to end first',
        tags,
        querystring: api.pageQuerySchema,
        response: { 200: api.sanctionPageSchema },
      },
    },
    async ({ query, scope, identity }) => {
      const page = await listSanctions(redis, query);
      if (!scope.isLimited) return page;
      const sanctions = page.sanctions.filter(({ by }) => by === identity.sub);
      return { sanctions, total: sanctions.length, next: page.next };
    },
  );

  app.put(
    '/v1/sanctions/:user',
    {
      config: ROOM_MODERATORS,
      schema: {
        summary: 'Warn, mute, shadow or ban a user, in place of any sanction of that kind',
        tags,
        params,
        body: api.sanctionRequestSchema,
        response: { 200: api.sanctionSchema },
      },
    },
    async ({ params, body, identity, scope }) => {
      await requireSenderInScope(redis, params.user, scope);
      await requireOwnSanctions(redis, params.user, [body.kind], { identity, scope });
      const sanction = sanctionFrom(body, params.user, identity.sub);
      await impose(redis, sanction);
      await catchUp();
      return sanction;
    },
  );

  app.delete(
    '/v1/sanctions/:user',
    {
      config: ROOM_MODERATORS,
      schema: {
        summary: "Lift a user's sanctions",
        tags,
        params,
        querystring: api.liftQuerySchema,
        response: { 204: noContent('Lifted') },
      },
    },
    async ({ params: { user }, query, identity, scope }, reply) => {
      const kinds = query.kind ? [query.kind] : api.LASTING_KINDS;
      await requireOwnSanctions(redis, user, kinds, { identity, scope });
      const lifted = await Promise.all(kinds.map((kind) => lift(redis, user, kind, identity.sub)));
      if (!lifted.includes(true))
        throw new HushgateError('not_found', `${JSON.stringify(user)} is under no ${query.kind ?? 'sanction'}`);
      await catchUp();
      return reply.code(204).send();
    },
  );
}
