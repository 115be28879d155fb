import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { MODERATORS as config, type RouteParts, tags } from '../route-parts.ts';
import { decide, decideAll } from './decide.ts';

export function decisionRoutes(app: HttpApp, parts: RouteParts): void {
  const params = api.idParams;

  app.post(
    '/v1/cases/:id/decision',
    {
      config,
      schema: {
        summary: 'Decide a claimed case',
        tags,
        params,
        body: api.decisionRequestSchema,
        response: { 200: api.decisionAnswerSchema },
      },
    },
    async ({ params, body, identity }) => {
      const answer = await decide(parts, params.id, body, identity.sub);
      await parts.catchUp();
      return answer;
    },
  );

  app.post(
    '/v1/cases/decisions',
    {
      config,
      schema: {
        summary: 'Decide every waiting case of a user, or with a text',
        tags,
        body: api.bulkRequestSchema,
        response: { 200: api.bulkAnswerSchema.pick({ decided: true }) },
      },
    },
    async ({ body, identity }) => {
      const decided = await decideAll(parts, body, identity.sub);
      await parts.catchUp();
      return { decided };
    },
  );
}
