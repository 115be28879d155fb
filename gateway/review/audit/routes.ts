import { Readable } from 'node:stream';
import { z } from 'zod';
import * as api from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { HttpApp } from '../../http/app.ts';
import { OPERATORS, ROOM_MODERATORS, type RouteParts, tags } from '../route-parts.ts';
import { EXPORT_TYPES, exportEntries } from './export.ts';
import { listEntries, scanEntries } from './log.ts';

const file = { schema: z.unknown() };

export function auditRoutes(app: HttpApp, { redis }: RouteParts): void {
  app.get(
    '/v1/audit',
    {
      config: ROOM_MODERATORS,
      schema: {
        summary: 'Read the audit log',
        tags,
        querystring: api.auditQuerySchema,
        response: { 200: api.auditPageSchema },
      },
    },
    ({ query, scope, identity }) =>
      listEntries(redis, query, (entry) =>
        'room' in entry ? scope.covers(entry.room) : !scope.isLimited || entry.by === identity.sub,
      ),
  );

  app.get(
    '/v1/audit/export',
    {
      config: OPERATORS,
      schema: {
        summary: 'Download the audit log, oldest first',
        tags,
        querystring: api.exportQuerySchema,
        response: { 200: { content: { [EXPORT_TYPES.jsonl]: file, [EXPORT_TYPES.csv]: file } } },
      },
    },
    async ({ query: { format, ...filter } }, reply) => {
      // If Redis is down, this fails before the download starts, while an error status can still be sent.
      await redis.exists(KEYS.log);
      return reply
        .type(`${EXPORT_TYPES[format]}; charset=utf-8`)
        .header('content-disposition', `attachment; filename="hushgate-audit.${format}"`)
        .send(Readable.from(exportEntries(scanEntries(redis, filter), format), { objectMode: false }));
    },
  );
}
