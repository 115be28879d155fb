/** Builds the OpenAPI document from the schemas and roles that the routes declare. */
import { readFileSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import swagger, { type SwaggerTransform } from '@fastify/swagger';
import type { FastifySchema } from 'fastify';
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

/** Call this before adding any other route, because it records each route as that route is added. */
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
    transform: describeRoute,
    transformObject: (document) => {
      const { openapiObject } = document as { openapiObject: { paths: Record<string, Record<string, Operation>> } };
      for (const methods of Object.values(openapiObject.paths)) Object.values(methods).forEach(correctDefaults);
      return openapiObject as object;
    },
  });

  let document: string | undefined;
  app.get(
    '/openapi.json',
    {
      config: { role: 'public' },
      schema: { summary: 'This document', tags: ['health'], response: { 200: z.looseObject({ openapi: z.string() }) } },
    },
    async ({ protocol, host, headers }, reply) => {
      document ??= JSON.stringify(app.swagger());
      // The address is the one that the caller used. A proxy that adds a path prefix says so in a header.
      const prefix = /^(?:\/[\w.~-]+)*/.exec(`${headers['x-forwarded-prefix']}`)?.[0];
      const servers = JSON.stringify([{ url: `${protocol}://${host}${prefix}` }]);
      const json = `${document.slice(0, -1)},"servers":${servers}}`;
      // Viewers and generators that run in a browser are on other origins.
      return reply
        .header('access-control-allow-origin', '*')
        .type('application/json')
        .send(json as never);
    },
  );
}

/**
 * Describes one route. A route whose body or answer is a file has no schema for it, and lists the media types in
 * `consumes` or `produces`.
 */
const describeRoute: SwaggerTransform = (document) => {
  const { schema = {}, url } = jsonSchemaTransform(document);
  const { method, config: { role = 'ops' } = {} } = document.route;
  const roles = role === 'public' ? [] : [...new Set([role, 'ops'].flat())];
  const access = roles.length > 0 ? `Needs a token with the role ${roles.join(' or ')}.` : 'Needs no token.';
  const { description, consumes, produces, response } = schema as FastifySchema;
  const body = document.schema?.body;
  return {
    url,
    schema: {
      operationId: operationIdOf([method].flat()[0], url),
      ...(consumes && { body: { content: contentOf(consumes) } }),
      ...(body instanceof z.ZodType && body.safeParse(undefined).success && { [OPTIONAL_BODY]: true }),
      ...schema,
      description: [description, access].filter(Boolean).join('\n\n'),
      // OpenAPI reads this list as alternatives, so any one of the roles is enough.
      security: roles.map((name) => ({ token: [name] })),
      response: {
        ...(response ?? { 200: produces ? { content: contentOf(produces) } : { type: 'null' } }),
        default: {
          description: 'The request was refused, or failed',
          content: { 'application/json': { schema: { $ref: 'Error#' } } },
        },
      },
    },
  };
};

const contentOf = (types: readonly string[]) =>
  Object.fromEntries(
    types.map((type) => [
      type,
      { schema: type.endsWith('json') ? { type: 'object' } : { type: 'string', format: 'binary' } },
    ]),
  );

const OPTIONAL_BODY = 'x-optional-body';

interface Operation {
  [OPTIONAL_BODY]?: true;
  requestBody?: { required: boolean };
  responses: Record<string, { description: string }>;
}

/**
 * Corrects two defaults of the plug-in, which marks every body as required and calls every answer "Default Response".
 */
function correctDefaults(operation: Operation): void {
  if (operation.requestBody) operation.requestBody.required = !operation[OPTIONAL_BODY];
  delete operation[OPTIONAL_BODY];
  for (const [status, response] of Object.entries(operation.responses)) {
    if (response.description === 'Default Response') response.description = STATUS_CODES[status] ?? status;
  }
}

/** Turns `POST /v1/cases/:id/decision` into `postCasesByIdDecision`. Generated clients use this id as a method name. */
function operationIdOf(method: string, url: string): string {
  const words =
    url
      .replace('/v1/', '')
      .replaceAll(':', 'by/')
      .match(/[a-z\d]+/gi) ?? [];
  return method.toLowerCase() + words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
}
