/**
 * Serves Centrifugo's publish proxy over HTTP. It reads a `PublishRequest` and answers with a `PublishResponse`, as
 * Centrifugo's proxy.proto defines them.
 */
import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { ERROR_STATUS, HushgateError } from '../../shared/errors.ts';
import { isName } from '../../shared/names.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { HttpApp } from '../http/app.ts';
import { readBody } from '../http/bodies.ts';
import { jsonLimitsOf } from '../json/scanner.ts';
import { MAX_ROLES, readInput } from '../moderation/input.ts';
import type { Moderation } from '../moderation/moderation.ts';
import { JsonSource } from './json-source.ts';

const requestSchema = z.looseObject({
  user: z.string().optional().describe('Empty or absent for an anonymous connection'),
  channel: z.string().describe('The room'),
  data: z.unknown().optional(),
  b64data: z.string().optional().describe('In place of `data`, under `binary_encoding`'),
  meta: z
    .looseObject({ roles: z.unknown().optional().describe("The sender's roles. Only a list's strings count") })
    .optional(),
});

const responseSchema = z.object({
  result: z
    .object({ data: z.unknown().optional(), b64data: z.string().optional() })
    .optional()
    .describe('Empty to publish the data as it came; otherwise the data, masked'),
  error: z
    .object({ code: z.int(), message: z.string(), temporary: z.boolean().optional() })
    .optional()
    .describe('1000: blocked. 1001: held. Otherwise the HTTP status of the error'),
});

/** Centrifugo leaves the codes from 400 to 1999 to applications. */
const WITHHELD = {
  block: { code: 1000, message: 'the message was blocked' },
  hold: { code: 1001, message: 'the message waits for a moderator' },
};

export async function centrifugoRoutes(app: HttpApp, moderation: Moderation, config: Config): Promise<void> {
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('application/json', readBody);
    scope.post(
      '/v1/hooks/centrifugo',
      {
        config: { role: 'server', bodyLimitSetting: 'maxFrameBytes' },
        // This is enough for data of the largest frame size in base64, and for the request's other fields.
        bodyLimit: 2 * config.maxFrameBytes,
        schema: {
          summary: "Centrifugo's publish proxy",
          tags: ['moderation'],
          body: requestSchema,
          response: { 200: responseSchema },
        },
        // The schemas are for the OpenAPI document. The body is read as text, so that the data keeps every byte.
        validatorCompiler: () => () => true,
      },
      async ({ body }, reply) => {
        const request = JsonSource.parse(Buffer.isBuffer(body) ? body : Buffer.of(), 'the body', jsonLimitsOf(config));
        if (!request.at('channel')?.isString)
          throw new HushgateError('bad_request', '"channel" must be a string; only the publish proxy is served here');
        return reply.type('application/json').send(await answer(request, moderation, config).catch(refusalJson));
      },
    );
  });
}

async function answer(request: JsonSource, moderation: Moderation, config: Config): Promise<string> {
  const encoded = request.at('b64data')?.value;
  const data = encoded ? decode(encoded, config) : request.at('data');
  const text = data?.isString ? data : data?.at(...config.centrifugoTextField);
  if (!data || !text?.isString)
    throw new HushgateError('bad_request', `"${config.centrifugoTextField.join('.')}" must be a string`);

  const fields = {
    text: text.value,
    user: request.at('user')?.value || undefined,
    room: request.at('channel')?.value,
    roles: rolesOf(request),
    joinedAt: joinedAtOf(request),
    meta: metaOf(data, config),
  };
  const [{ error, action, masked, checks, retryAfterMs }] = await moderation.moderate([readInput(fields, config)]);
  if (error) throw error;
  if (action === 'hold' || action === 'block') {
    const { code, message } = WITHHELD[action];
    // Centrifugo passes on only a code and a message, so the reason is part of the message.
    const reason = checks?.length ? ` (${checks.join(', ')})` : '';
    const wait = retryAfterMs ? `; try again in ${Math.ceil(retryAfterMs / 1000)} s` : '';
    return JSON.stringify({ error: { code, message: message + reason + wait } });
  }
  if (masked === fields.text) return '{"result":{}}';
  const rewritten = data.replacing(text, masked);
  return encoded
    ? JSON.stringify({ result: { b64data: Buffer.from(rewritten).toString('base64') } })
    : `{"result":{"data":${rewritten}}}`;
}

/**
 * A connection's `meta` belongs to the application, which may use `roles` for something else. Whatever is not a role's
 * name is ignored, so it exempts nobody and refuses nothing.
 */
function rolesOf(request: JsonSource): string[] | undefined {
  const roles = request.at('meta', 'roles')?.value;
  return Array.isArray(roles) ? roles.filter(isName).slice(0, MAX_ROLES) : undefined;
}

/** As with roles, a value that the application means otherwise is ignored. */
function joinedAtOf(request: JsonSource): number | undefined {
  const joinedAt = request.at('meta', 'joinedAt')?.value;
  return typeof joinedAt === 'number' ? joinedAt : undefined;
}

/**
 * Keeps the publication's data as the message's `meta`, so that a held message can be published after its decision. The
 * data is kept as text, because parsing it would round 64-bit numbers.
 */
function metaOf({ json }: JsonSource, { maxMetaBytes }: Config): object | undefined {
  const meta = { dataJson: json };
  return Buffer.byteLength(JSON.stringify(meta)) <= maxMetaBytes ? meta : undefined;
}

function decode(base64: unknown, config: Config): JsonSource {
  const bytes = Buffer.from(typeof base64 === 'string' ? base64 : '', 'base64');
  return JsonSource.parse(isUtf8(bytes) ? bytes : Buffer.of(), 'the data', jsonLimitsOf(config));
}

/**
 * Writes a refusal as the body of a 200 answer. With any other status, Centrifugo tells the sender only "internal
 * server error".
 */
function refusalJson(error: unknown): string {
  if (!(error instanceof HushgateError)) throw error;
  const { code, message } = error;
  return JSON.stringify({
    error: { code: ERROR_STATUS[code], message, temporary: code === 'unavailable' || undefined },
  });
}
