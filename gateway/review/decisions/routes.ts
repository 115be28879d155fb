import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { requireInScope } from '../cases/read.ts';
import { ROOM_MODERATORS as config, moderatorOf, type RouteParts, tags } from '../route-parts.ts';
import { decide, decideAll } from './decide.ts';
import { fixSelection, previewSelection } from './selection.ts';
import { listPastDecisions, undo } from './undo.ts';

export function decisionRoutes(app: HttpApp, parts: RouteParts): void {
  const { redis } = parts;
  const params = api.idParams;

  async function inForce<Answer>(change: Promise<Answer>): Promise<Answer> {
    const answer = await change;
    await parts.catchUp();
    return answer;
  }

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
    (request) => inForce(decide(parts, request.params.id, request.body, moderatorOf(request))),
  );

  app.post(
    '/v1/cases/decisions',
    {
      config,
      schema: {
        summary: 'Decide many waiting cases: those of a user, with a text, with certain ids or under a filter',
        tags,
        body: api.bulkRequestSchema,
        response: { 200: api.bulkAnswerSchema },
      },
    },
    (request) => inForce(decideAll(parts, request.body, moderatorOf(request))),
  );

  app.post(
    '/v1/cases/decisions/preview',
    {
      config,
      schema: {
        summary: 'Say what a bulk decision would cover',
        tags,
        body: api.previewRequestSchema,
        response: { 200: api.bulkPreviewSchema },
      },
    },
    async ({ body: { include, ...request }, scope }) => {
      const selection = fixSelection(request);
      const included = include === undefined ? [] : [(await requireInScope(redis, include, scope)).case];
      return previewSelection(
        redis,
        { ...selection, except: { cases: included.map(({ id }) => id) } },
        scope,
        included,
      );
    },
  );

  app.get(
    '/v1/undo',
    {
      config,
      schema: { summary: "List the caller's latest decisions", tags, response: { 200: api.pastDecisionListSchema } },
    },
    (request) => listPastDecisions(redis, moderatorOf(request)),
  );

  app.post(
    '/v1/undo',
    {
      config,
      schema: {
        summary: 'Take a decision back',
        tags,
        body: api.undoRequestSchema,
        response: { 200: api.undoAnswerSchema },
      },
    },
    (request) => inForce(undo(parts, request.body.undo, moderatorOf(request))),
  );
}
