import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { ROOM_MODERATORS as config, moderatorOf, noContent, type RouteParts, tags } from '../route-parts.ts';
import { previewTerm } from './preview.ts';
import { addTerm, listTerms, removeTerm } from './temporary-terms.ts';

export function temporaryTermRoutes(app: HttpApp, parts: RouteParts): void {
  const body = api.temporaryTermRequestSchema;

  app.get(
    '/v1/temporary-terms',
    { config, schema: { summary: 'List the temporary terms', tags, response: { 200: api.temporaryTermListSchema } } },
    async ({ scope }) => ({ terms: await listTerms(parts.redis, scope) }),
  );

  app.post(
    '/v1/temporary-terms/preview',
    {
      config,
      schema: { summary: 'Try a term on recent messages', tags, body, response: { 200: api.termPreviewSchema } },
    },
    ({ body, scope }) => previewTerm(parts.memory, body, scope),
  );

  app.post(
    '/v1/temporary-terms',
    {
      config,
      schema: { summary: 'Add a term for up to a day', tags, body, response: { 200: api.temporaryTermSchema } },
    },
    (request) => addTerm(parts, request.body, moderatorOf(request)),
  );

  app.delete(
    '/v1/temporary-terms/:term',
    {
      config,
      schema: {
        summary: 'Remove a temporary term',
        tags,
        params: api.termParams,
        response: { 204: noContent('Removed') },
      },
    },
    async (request, reply) => {
      await removeTerm(parts, request.params.term, moderatorOf(request));
      return reply.code(204).send();
    },
  );
}
