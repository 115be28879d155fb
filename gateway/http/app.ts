import type { ServerOptions } from 'node:https';
import helmet from '@fastify/helmet';
import {
  type FastifyBaseLogger,
  type FastifyError,
  type FastifyInstance,
  type FastifyReply,
  type FastifySchemaCompiler,
  fastify,
  type RawReplyDefaultExpression,
  type RawRequestDefaultExpression,
  type RawServerDefault,
} from 'fastify';
import { serializerCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import type { z } from 'zod';
import { ERROR_STATUS, errorFields, HushgateError } from '../../shared/errors.ts';
import { isFields } from '../../shared/fields.ts';
import type { Log } from '../../shared/log.ts';
import { nameInPath } from '../../shared/names.ts';
import { isReady, type RedisClient } from '../../shared/redis/connection.ts';
import { outageOf, redisUnavailable } from '../../shared/redis/outage.ts';
import type { Config } from '../../shared/settings/config.ts';
import { hasBody, parseBodies, sendRefusal } from './bodies.ts';
import { servePipelinedInTurns } from './pipelining.ts';

export type HttpApp = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** A fault's description can quote the request, for example all of its unknown fields. */
const MAX_FAULT_LENGTH = 1000;

interface AppParts {
  config: Config;
  log: Log;
  redis: RedisClient;
  tls: ServerOptions | undefined;
}

/** Creates the HTTP server with validation, security headers and one format for errors. Features add the routes. */
export async function createApp({ config, log, redis, tls }: AppParts): Promise<HttpApp> {
  // A socket that has sent no request is not counted as a connection yet, so only this timeout can close it.
  const headersTimeout = Math.min(config.authTimeout, 60_000);
  const deadlines = { headersTimeout, connectionsCheckingInterval: 1000 };
  const app: HttpApp = fastify({
    https: tls ? { ...tls, ...deadlines, handshakeTimeout: headersTimeout } : null,
    // Fastify's types allow either `http` or `https`, but not both. Spreading the option avoids that check.
    ...{ http: deadlines },
    trustProxy: config.trustedProxies.length > 0 && config.trustedProxies,
    requestTimeout: 600_000,
    return503OnClosing: false,
    // A name has up to 256 characters, and URL encoding turns one character into at most nine.
    routerOptions: { maxParamLength: 256 * 9 },
    // With compilers of our own, Fastify does not load its default ones, which are slow to load.
    schemaController: {
      compilersFactory: { buildValidator: () => validatorFor, buildSerializer: () => serializerCompiler } as never,
    },
    frameworkErrors: (error, _request, reply) => sendError(reply, new HushgateError('bad_request', error.message)),
  }).withTypeProvider<ZodTypeProvider>();
  parseBodies(app, config);
  app.server.once('listening', () => servePipelinedInTurns(app.server));

  await app.register(helmet, {
    strictTransportSecurity: tls !== undefined,
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'none'"],
        scriptSrc: ["'self'"],
        styleSrc: ["'self'"],
        imgSrc: ["'self'"],
        connectSrc: ["'self'"],
        baseUri: ["'none'"],
        formAction: ["'none'"],
        frameAncestors: ["'none'"],
      },
    },
  });

  // Many clients send a JSON content type even with no body, which Fastify would refuse as empty JSON.
  app.addHook('onRequest', async ({ method, raw }) => {
    if (!hasBody(raw) && method !== 'PUT') delete raw.headers['content-type'];
  });

  app.addHook('preValidation', async ({ params }) => {
    if (!isFields(params)) return;
    for (const [name, value] of Object.entries(params))
      if (typeof value === 'string') Object.assign(params, { [name]: nameInPath(value) });
  });

  app.setNotFoundHandler((request, reply) =>
    sendError(reply, new HushgateError('not_found', `there is no ${request.method} ${request.url.split('?')[0]}`)),
  );

  app.setErrorHandler<FastifyError>((error, request, reply) => {
    const fields = { route: `${request.method} ${request.routeOptions.url}`, ip: request.ip };
    const known = explain(error) ?? explainOutage(error, redis);
    if (known) log.debug({ ...fields, code: known.code }, 'Refused a request');
    else log.error({ ...fields, err: error }, 'A request failed');
    sendError(reply, known ?? new HushgateError('internal', "the request failed; the gateway's log has the cause"));
  });
  return app;
}

function sendError(reply: FastifyReply, error: HushgateError): void {
  const { code } = error;
  if (code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  sendRefusal(reply.code(ERROR_STATUS[code]).type('application/json'), JSON.stringify({ error: errorFields(error) }));
}

/** Only the first fault is reported. Without `abortEarly`, zod would describe every wrong element of a long list. */
const FIRST_FAULT_ONLY = { reportInput: false, abortEarly: true };

const validatorFor: FastifySchemaCompiler<z.ZodType> =
  ({ schema, httpPart }) =>
  (input) => {
    const { data, error } = schema.safeParse(input, FIRST_FAULT_ONLY);
    if (!error) return { value: data };
    const [{ path, message }] = error.issues;
    const where = path.length > 0 ? `"${path.join('.')}"` : `the ${httpPart}`;
    return { error: new HushgateError('bad_request', `${where}: ${message}`.slice(0, MAX_FAULT_LENGTH)) };
  };

function explain(error: FastifyError): HushgateError | undefined {
  if (error instanceof HushgateError) return error;
  if (error.statusCode === 415)
    return new HushgateError('bad_request', 'send JSON, with "Content-Type: application/json"');
  if (error.statusCode && error.statusCode < 500) return new HushgateError('bad_request', error.message);
  return undefined;
}

function explainOutage(error: Error, redis: RedisClient): HushgateError | undefined {
  const cause = outageOf(error);
  return cause || !isReady(redis) ? redisUnavailable(cause) : undefined;
}
