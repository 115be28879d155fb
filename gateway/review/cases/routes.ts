import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { ROOM_MODERATORS as config, noContent, OPERATORS, type RouteParts, tags } from '../route-parts.ts';
import { detailOf } from '../users/sender-record.ts';
import { claimNext, claimOne, release, renew } from './leases.ts';
import { pruneCases } from './prune.ts';
import { requireInScope } from './read.ts';
import { listCases } from './search.ts';
import { summarize, summarizeRooms } from './summary.ts';

export function caseRoutes(app: HttpApp, parts: RouteParts): void {
  const { redis } = parts;
  const params = api.idParams;

  app.get(
    '/v1/cases',
    {
      config,
      schema: { summary: 'List cases', tags, querystring: api.caseQuerySchema, response: { 200: api.casePageSchema } },
    },
    ({ query, scope }) => listCases(redis, query, scope),
  );

  app.get(
    '/v1/cases/summary',
    {
      config,
      schema: { summary: "The queue's depth and age", tags, response: { 200: api.queueSummarySchema } },
    },
    ({ scope }) => (scope.isLimited ? summarizeRooms(redis, scope) : summarize(redis)),
  );

  app.post(
    '/v1/cases/prune',
    {
      config: OPERATORS,
      schema: {
        summary: "Delete old cases without deciding them, to free Redis's memory",
        tags,
        body: api.pruneRequestSchema,
        response: { 200: api.pruneAnswerSchema },
      },
    },
    ({ body, identity }) => pruneCases(redis, body, identity.sub),
  );

  app.get(
    '/v1/cases/:id',
    {
      config,
      schema: {
        summary: "A case, its context and its sender's record",
        tags,
        params,
        response: { 200: api.caseDetailSchema },
      },
    },
    async ({ params, scope }) => detailOf(redis, await requireInScope(redis, params.id, scope), scope),
  );

  app.post(
    '/v1/cases/claim',
    {
      config,
      schema: {
        summary: 'Claim the first waiting case',
        tags,
        body: api.claimRequestSchema.nullish(),
        response: { 200: api.claimSchema, 204: noContent('No case waits') },
      },
    },
    async ({ body, identity, scope }, reply) => {
      const { leaseMs = parts.leaseMs, ...filter } = body ?? {};
      const claim = await claimNext(redis, filter, { by: identity.sub, leaseMs, scope });
      return claim ?? reply.code(204).send();
    },
  );

  app.post(
    '/v1/cases/:id/claim',
    {
      config,
      schema: {
        summary: 'Claim a certain case',
        tags,
        params,
        body: api.leaseLengthSchema.nullish(),
        response: { 200: api.claimSchema },
      },
    },
    ({ params, body, identity, scope }) =>
      claimOne(redis, params.id, { by: identity.sub, leaseMs: body?.leaseMs ?? parts.leaseMs, scope }),
  );

  app.post(
    '/v1/cases/:id/renew',
    {
      config,
      schema: {
        summary: 'Renew a lease',
        tags,
        params,
        body: api.renewRequestSchema,
        response: { 200: api.leaseSchema },
      },
    },
    async ({ params, body, scope }) => {
      await requireInScope(redis, params.id, scope);
      return renew(redis, params.id, body.lease, body.leaseMs ?? parts.leaseMs);
    },
  );

  app.post(
    '/v1/cases/:id/release',
    {
      config,
      schema: {
        summary: 'Give a case back',
        tags,
        params,
        body: api.releaseRequestSchema,
        response: { 204: noContent('It waits in its old place') },
      },
    },
    async ({ params, body, scope }, reply) => {
      await requireInScope(redis, params.id, scope);
      await release(redis, params.id, body.lease);
      return reply.code(204).send();
    },
  );
}
