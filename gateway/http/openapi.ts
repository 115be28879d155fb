/** The OpenAPI document, made from what the routes declare: their schemas, and the roles that guard them. */
import { readFileSync } from 'node:fs';
import swagger from '@fastify/swagger';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { ERROR_STATUS } from '../../shared/errors.ts';
import { packageFile } from '../../shared/package-file.ts';
import type { HttpApp } from './app.ts';

const ERROR_SCHEMA = {
  type: 'object',
  required: ['error'],
  properties: {
    error: {
      type: 'object',
      required: ['code', 'message'],
      properties: { code: { type: 'string', enum: Object.keys(ERROR_STATUS) }, message: { type: 'string' } },
    },
  },
} as const;

/** Must come before the other routes: it learns of each as it is added. */
export async function openApiRoutes(app: HttpApp): Promise<void> {
  const { version, description, license } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  app.addSchema({ $id: 'Error', ...ERROR_SCHEMA });
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'hushgate', version, description, license: { name: license, identifier: license } },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } },
    },
    refResolver: { buildLocalReference: ({ $id }) => `${$id}` },
    transform(document) {
      const { schema = {}, url } = jsonSchemaTransform(document);
      const { role = 'ops' } = document.route.config ?? {};
      const roles = role === 'public' ? [] : [...new Set([role, 'ops'].flat())];
      const access = roles.length > 0 ? `Needs a token with the role ${roles.join(' or ')}.` : 'Needs no token.';
      const declared = schema as { description?: string; response?: object };
      return {
        url,
        schema: {
          operationId: operationIdOf([document.route.method].flat()[0], url),
          ...schema,
          description: [declared.description, access].filter(Boolean).join('\n\n'),
          // Alternatives, each of which names one role.
          security: roles.map((name) => ({ token: [name] })),
          response: {
            ...(declared.response ?? { 200: { description: 'Done', type: 'null' } }),
            default: { description: 'The request was refused, or failed', $ref: 'Error#' },
          },
        },
      };
    },
  });

  app.get(
    '/openapi.json',
    {
      config: { role: 'public' },
      schema: { summary: 'This document', tags: ['health'], response: { 200: z.looseObject({ openapi: z.string() }) } },
    },
    async (_request, reply) =>
      reply
        // Viewers and generators that run in a browser are on other origins.
        .header('access-control-allow-origin', '*')
        .type('application/json')
        .send(JSON.stringify(app.swagger()) as never),
  );
}

/** `POST /v1/cases/:id/decision` is `postCasesByIdDecision`. Generated clients name their methods after it. */
function operationIdOf(method: string, url: string): string {
  const words =
    url
      .replace('/v1/', '')
      .replaceAll(':', 'by/')
      .match(/[a-z\d]+/gi) ?? [];
  return method.toLowerCase() + words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
}
