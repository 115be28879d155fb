import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { moderatorOf, ROOM_MODERATORS, type RouteParts, tags } from '../route-parts.ts';
import { takeAppeal } from './appeals.ts';
import { openFromContext, takeReport } from './reports.ts';

export function reportRoutes(app: HttpApp, parts: RouteParts): void {
  const config = { role: 'server' } as const;
  const response = { 200: api.openedCaseSchema };

  app.post(
    '/v1/reports',
    { config, schema: { summary: 'Report a message', tags, body: api.reportRequestSchema, response } },
    ({ body }) => takeReport(parts, body),
  );

  app.post(
    '/v1/appeals',
    {
      config,
      schema: { summary: "Pass on a sanctioned user's appeal", tags, body: api.appealRequestSchema, response },
    },
    ({ body }) => takeAppeal(parts, body),
  );

  app.post(
    '/v1/cases/:id/context',
    {
      config: ROOM_MODERATORS,
      schema: {
        summary: "Open a case for a message in another case's context",
        tags,
        params: api.idParams,
        body: api.contextCaseRequestSchema,
        response,
      },
    },
    (request) => openFromContext(parts, request.params.id, request.body, moderatorOf(request)),
  );
}
