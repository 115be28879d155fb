import { createServer, type Server } from 'node:http';
import type { Registry } from 'prom-client';
import { z } from 'zod';
import type { HttpApp } from '../http/app.ts';
import { HISTORY_MINUTES, type History } from './history.ts';
import { statsSchema } from './stats.ts';

export function metricsRoutes(app: HttpApp, metrics: Registry, history: History): void {
  app.get(
    '/metrics',
    {
      config: { role: 'ops' },
      schema: { summary: "This gateway's Prometheus metrics", tags: ['health'], produces: ['text/plain'] },
    },
    async (_request, reply) => reply.type(metrics.contentType).send(await metrics.metrics()),
  );

  app.get(
    '/v1/stats',
    {
      // The figures are totals for the fleet, and say nothing about any one room.
      config: { role: 'moderator', roomScoped: true },
      schema: {
        summary: "The fleet's recent traffic, for charts",
        tags: ['health'],
        querystring: z.object({
          minutes: z.coerce.number().int().min(1).max(HISTORY_MINUTES).default(HISTORY_MINUTES),
        }),
        response: { 200: statsSchema },
      },
    },
    ({ query }) => history.read(query.minutes),
  );
}

/** Creates a server that gives the metrics without a token. Its port should be reachable only by the scraper. */
export function createMetricsServer(metrics: Registry): Server {
  return createServer(async (request, response) => {
    if (request.url?.split('?')[0] !== '/metrics') response.writeHead(404).end();
    else response.setHeader('content-type', metrics.contentType).end(await metrics.metrics());
  });
}
