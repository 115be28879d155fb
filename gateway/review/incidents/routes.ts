import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { ROOM_MODERATORS as config, moderatorOf, noContent, type RouteParts, tags } from '../route-parts.ts';
import { listIncidents, summarizeIncidents } from './inbox.ts';
import {
  changeLease,
  claimIncident,
  claimNextIncident,
  decideIncident,
  previewIncident,
  requireIncident,
} from './leases.ts';

export function incidentRoutes(app: HttpApp, parts: RouteParts): void {
  const { redis } = parts;
  const params = api.idParams;

  app.get(
    '/v1/incidents',
    {
      config,
      schema: {
        summary: 'List the incidents, the most urgent first',
        tags,
        querystring: api.incidentQuerySchema,
        response: { 200: api.incidentPageSchema },
      },
    },
    ({ query, scope }) => listIncidents(redis, query, scope),
  );

  app.get(
    '/v1/incidents/summary',
    { config, schema: { summary: 'Count the incidents', tags, response: { 200: api.incidentSummarySchema } } },
    ({ scope }) => summarizeIncidents(redis, scope),
  );

  app.get(
    '/v1/incidents/:id',
    {
      config,
      schema: {
        summary: 'An incident with its variants, senders, rooms and reports',
        tags,
        params,
        response: { 200: api.incidentDetailSchema },
      },
    },
    ({ params, scope }) => requireIncident(redis, params.id, scope),
  );

  app.post(
    '/v1/incidents/claim',
    {
      config,
      schema: {
        summary: 'Claim the most urgent incident',
        tags,
        body: api.incidentClaimRequestSchema.nullish(),
        response: { 200: api.incidentClaimSchema, 204: noContent('No incident waits') },
      },
    },
    async (request, reply) => {
      const { leaseMs = parts.leaseMs, ...filter } = request.body ?? {};
      const claim = await claimNextIncident(parts, filter, { ...moderatorOf(request), leaseMs });
      return claim ?? reply.code(204).send();
    },
  );

  app.post(
    '/v1/incidents/:id/claim',
    {
      config,
      schema: {
        summary: 'Claim a certain incident',
        tags,
        params,
        body: api.leaseLengthSchema.nullish(),
        response: { 200: api.incidentClaimSchema },
      },
    },
    (request) =>
      claimIncident(parts, request.params.id, {
        ...moderatorOf(request),
        leaseMs: request.body?.leaseMs ?? parts.leaseMs,
      }),
  );

  app.post(
    '/v1/incidents/:id/renew',
    {
      config,
      schema: {
        summary: 'Renew the lease on an incident',
        tags,
        params,
        body: api.renewRequestSchema,
        response: { 200: api.leaseSchema },
      },
    },
    ({ params, body: { lease, leaseMs = parts.leaseMs }, scope }) =>
      changeLease(redis, 'renew', params.id, { lease, leaseMs }, scope),
  );

  app.post(
    '/v1/incidents/:id/release',
    {
      config,
      schema: {
        summary: 'Give an incident back',
        tags,
        params,
        body: api.releaseRequestSchema,
        response: { 204: noContent('Other moderators can claim it') },
      },
    },
    async ({ params, body: { lease }, scope }, reply) => {
      await changeLease(redis, 'release', params.id, { lease, leaseMs: 0 }, scope);
      return reply.code(204).send();
    },
  );

  app.post(
    '/v1/incidents/:id/preview',
    {
      config,
      schema: {
        summary: 'Say what a decision on an incident would cover',
        tags,
        params,
        body: api.incidentPreviewSchema,
        response: { 200: api.bulkPreviewSchema },
      },
    },
    ({ params, body, scope }) => previewIncident(redis, params.id, body, scope),
  );

  app.post(
    '/v1/incidents/:id/decision',
    {
      config,
      schema: {
        summary: 'Decide every case of a claimed incident',
        tags,
        params,
        body: api.incidentDecisionSchema,
        response: { 200: api.bulkAnswerSchema },
      },
    },
    async (request) => {
      const answer = await decideIncident(parts, request.params.id, request.body, moderatorOf(request));
      await parts.catchUp();
      return answer;
    },
  );
}
