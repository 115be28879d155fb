import { HushgateError } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { HttpApp } from '../http/app.ts';
import { readInput } from './input.ts';
import { messageSchema, verdictSchema } from './routes.ts';

/** This route runs the filter alone. It opens no case, and is left out of the rooms' context and of the counts. */
export function checkRoutes(app: HttpApp, pool: Pool, config: Config): void {
  app.post(
    '/v1/check',
    {
      config: { role: ['server', 'moderator'], roomScoped: true },
      schema: {
        summary: 'See what a text would get, without making a case',
        tags: ['moderation'],
        body: messageSchema.pick({ text: true, room: true, roles: true }),
        response: { 200: verdictSchema.omit({ messageId: true, error: true }) },
      },
    },
    async ({ body, scope }) => {
      const { text, room, roles } = readInput(body, config);
      if (room !== undefined) scope.require(room);
      const { revision, failed, actions, masked, hitsJson } = await pool.check({
        texts: [text],
        rooms: [room],
        roles: [roles],
      });
      if (failed.length > 0) throw new HushgateError('unavailable', 'the message could not be checked');
      return {
        action: actions[0] ?? 'allow',
        text: masked[0] ?? text,
        hits: JSON.parse(hitsJson[0] ?? '[]'),
        revision,
      };
    },
  );
}
