import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { type RouteParts, tags } from '../route-parts.ts';
import { readFigures } from './figures.ts';

export function figureRoutes(app: HttpApp, { redis }: RouteParts): void {
  app.get(
    '/v1/figures',
    {
      // The figures cover all rooms, so a moderator who is limited to some may not read them.
      config: { role: 'moderator' },
      schema: {
        summary: "A day's or a week's top rooms, senders and terms, and each moderator's work",
        tags,
        querystring: api.figuresQuerySchema,
        response: { 200: api.figuresSchema },
      },
    },
    ({ query }) => readFigures(redis, query),
  );
}
