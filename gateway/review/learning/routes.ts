import * as api from '../../../shared/dictionary/learning-api.ts';
import type { HttpApp } from '../../http/app.ts';
import { OPERATORS as config, type RouteParts } from '../route-parts.ts';
import { listSources, readDecisions } from './examples.ts';

const tags = ['dictionaries'];

export function learningRoutes(app: HttpApp, { redis, dictionaries, catchUp }: RouteParts): void {
  app.get(
    '/v1/learning',
    {
      config,
      schema: {
        summary: 'List the categories and incidents that a model can learn from',
        tags,
        response: { 200: api.learningSourcesSchema },
      },
    },
    () => listSources(redis),
  );

  app.post(
    '/v1/learning',
    {
      config,
      schema: {
        summary: "Learn a model from the moderators' decisions, and change nothing",
        tags,
        body: api.learnRequestSchema,
        response: { 200: api.learnedSchema },
      },
    },
    async ({ body }) => {
      const decisions = await readDecisions(redis, body);
      // An erasure through another gateway must have reached this one's recent traffic.
      await catchUp();
      const learned = await dictionaries.learn(decisions, body);
      return { ...learned, rule: { ...learned.rule } };
    },
  );
}
