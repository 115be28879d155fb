/** Reads request bodies within their limits, without holding up the event loop. */
import type { IncomingMessage } from 'node:http';
import { PassThrough } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { HushgateError } from '../../shared/errors.ts';
import { type Config, variableOf } from '../../shared/settings/config.ts';
import { type BodyLimits, parseInTurns } from '../json/parse-in-turns.ts';
import { jsonLimitsOf, SMALL_JSON_BYTES } from '../json/scanner.ts';
import type { HttpApp } from './app.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The setting from which the route's `bodyLimit` follows, so that a refusal can name it. */
    bodyLimitSetting?: keyof Config;
  }
}

/** This is above the longest list that any route takes, which is the 20,000 entries of a dictionary edit. */
const MAX_ENTRIES = 25_000;
const CHUNKS_PER_TURN = 512;
/** The rest of a refused body is discarded for at most this long. */
const LINGER_MS = 5000;

export const hasBody = ({ headers }: IncomingMessage): boolean =>
  'transfer-encoding' in headers || Number(headers['content-length']) > 0;

/** Replaces Fastify's body parsers, which read and parse a body of any shape in one turn of the event loop. */
export function parseBodies(app: HttpApp, config: Config): void {
  const parseSafely = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();

  app.addContentTypeParser('application/json', async (request: FastifyRequest) => {
    if (request.is404) return undefined;
    // Fastify's parser refuses keys that could change a prototype. It calls back before it returns.
    const parse = (json: string) => {
      let parsed: unknown;
      void parseSafely(request, json, (error, value) => {
        parsed = error ?? value;
      });
      if (parsed instanceof Error) throw parsed;
      return parsed;
    };
    const bytes = await readBody(request);
    if (bytes.length <= SMALL_JSON_BYTES) return parse(bytes.toString());
    return parseInTurns(bytes, limitsOf(request, config), parse);
  });

  // `fetch` labels a string as plain text. No route reads such a body, but those that need no body accept it.
  app.addContentTypeParser('text/plain', async (request: FastifyRequest) =>
    request.is404 ? undefined : (await readBody(request)).toString('utf8', 0, SMALL_JSON_BYTES),
  );
}

function limitsOf(request: FastifyRequest, config: Config): BodyLimits {
  const { maxBatchMessages, maxMetaBytes } = config;
  const isBatch = request.routeOptions.config.bodyLimitSetting === 'maxBatchBytes';
  const limit = isBatch ? `${maxBatchMessages} messages (${variableOf('maxBatchMessages')})` : `${MAX_ENTRIES} entries`;
  return {
    piece: jsonLimitsOf(config),
    entries: Math.max(MAX_ENTRIES, maxBatchMessages + 100),
    // A value in `meta` takes at least one and a half bytes, and a message has fewer than 100 other values.
    values: Math.max(2 ** 20, maxBatchMessages * (Math.ceil(maxMetaBytes / 1.5) + 100)),
    tooManyEntries: () => new HushgateError('too_large', `the body is over the limit of ${limit}`),
  };
}

/** Reads the whole body, or rejects as soon as it is known to be over the route's `bodyLimit`. */
export function readBody({ raw, routeOptions }: FastifyRequest): Promise<Buffer> {
  const { bodyLimit, config } = routeOptions;
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] = [];
    let bytes = 0;
    function refuse(): void {
      raw.off('data', keep);
      chunks = [];
      const source = config.bodyLimitSetting ? variableOf(config.bodyLimitSetting) : 'fixed for this route';
      reject(new HushgateError('too_large', `the body is over the limit of ${bodyLimit} bytes (${source})`));
    }
    function keep(chunk: Buffer): void {
      bytes += chunk.length;
      if (bytes > bodyLimit) refuse();
      // Every buffer has a cost of its own, so many small ones are joined.
      else if (chunks.push(chunk) % CHUNKS_PER_TURN === 0) chunks = joinSmall(chunks);
    }
    if (Number(raw.headers['content-length']) > bodyLimit) return refuse();
    readInTurns(raw)
      .on('data', keep)
      .on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)))
      .on('error', () => reject(new HushgateError('bad_request', 'the body was cut short')));
  });
}

function joinSmall(chunks: Buffer[]): Buffer[] {
  const start = chunks.findLastIndex(({ length }) => length >= SMALL_JSON_BYTES) + 1;
  return [...chunks.slice(0, start), Buffer.concat(chunks.slice(start))];
}

/** Lets the body flow, with a pause for other clients after every few hundred chunks, which may be one byte each. */
export function readInTurns(request: IncomingMessage): IncomingMessage {
  let chunks = 0;
  return request.on('data', () => {
    if (++chunks % CHUNKS_PER_TURN > 0) return;
    request.pause();
    setImmediate(() => request.resume());
  });
}

/**
 * Sends a refusal at once. If the request's body is still arriving, the response is not ended until that body has been
 * discarded. Closing earlier would reset the connection, and the sender would see EPIPE in place of the refusal.
 */
export function sendRefusal(reply: FastifyReply, json: string): void {
  const { raw } = reply.request;
  if (raw.complete || raw.destroyed || !hasBody(raw)) return void reply.send(json);
  const response = new PassThrough();
  response.write(json);
  const timer = setTimeout(() => raw.socket.destroy(), LINGER_MS).unref();
  readInTurns(raw)
    .once('close', () => clearTimeout(timer))
    .once('end', () => response.end())
    .resume();
  reply.header('content-length', Buffer.byteLength(json)).send(response);
}
