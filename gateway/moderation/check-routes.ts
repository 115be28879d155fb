import { z } from 'zod';
import type { Config } from '../../shared/settings/config.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { HttpApp } from '../http/app.ts';
import { checkText, readCheck } from './check.ts';
import { messageSchema, verdictSchema } from './routes.ts';

export function checkRoutes(app: HttpApp, pool: Pool, config: Config): void {
  app.post(
    '/v1/check',
    {
      config: { role: ['server', 'moderator'], roomScoped: true },
      schema: {
        summary: 'See what a text would get, without making a case',
        tags: ['moderation'],
        body: messageSchema.pick({ text: true, room: true, roles: true }).extend({
          kind: z.enum(['message', 'name']).optional().describe("Use `name` for a nickname or a room's name"),
        }),
        response: { 200: verdictSchema.omit({ messageId: true, error: true }) },
      },
    },
    async ({ body, scope }) => {
      const input = readCheck(body, config);
      if (input.room !== undefined) scope.require(input.room);
      return checkText(pool, input);
    },
  );
}
