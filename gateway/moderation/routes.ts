import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { errorFields, HushgateError } from '../../shared/errors.ts';
import { isFields } from '../../shared/fields.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { HttpApp } from '../http/app.ts';
import { sendInPieces } from '../http/send-in-pieces.ts';
import { moderateInParts } from './in-parts.ts';
import { type Input, overLimit, readInput } from './input.ts';
import type { Message } from './message.ts';
import type { Moderation } from './moderation.ts';

const MESSAGES_READ_PER_TURN = 50;

const action = z.enum(['allow', 'flag', 'mask', 'hold', 'block']);

export const messageSchema = z.object({
  text: z.string(),
  user: z.string().optional(),
  room: z.string().optional(),
  roles: z.array(z.string()).optional().describe("The sender's roles in the chat"),
  joinedAt: z.number().optional().describe('When the sender joined the community, in milliseconds since 1970'),
  messageId: z.string().optional().describe('Send the same one on a retry, and the message makes one case'),
  meta: z.unknown().optional(),
});

export const verdictSchema = z.object({
  messageId: z.string(),
  action,
  text: z.string().describe('Safe to show, whatever the action'),
  hits: z.array(
    z.object({
      start: z.int(),
      end: z.int(),
      term: z.string(),
      dictionary: z.string(),
      category: z.string(),
      severity: z.int(),
      action: action.exclude(['allow']),
      review: z.literal(false).optional(),
    }),
  ),
  revision: z.int(),
  checks: z.array(z.string()).optional().describe("The policy's checks that fired; absent if there is no policy"),
  retryAfterMs: z.int().optional().describe('How long the sender should wait, if waiting helps'),
  shadow: z.literal(true).optional().describe('The sender is shadowed, so show the message to them alone'),
  error: z
    .looseObject({ code: z.string(), message: z.string() })
    .optional()
    .describe('In a batch: why this message was refused'),
});

export function moderateRoutes(app: HttpApp, moderation: Moderation, config: Config): void {
  app.post(
    '/v1/moderate',
    {
      config: { role: 'server', bodyLimitSetting: 'maxBatchBytes' },
      bodyLimit: config.maxBatchBytes,
      schema: {
        summary: 'Moderate one message, or a batch',
        tags: ['moderation'],
        body: z.union([messageSchema, z.object({ messages: z.array(messageSchema) })]),
        response: { 200: z.union([verdictSchema, z.object({ verdicts: z.array(verdictSchema) })]) },
      },
      // The schemas are for the OpenAPI document. Messages are read and written by the code that frames use.
      validatorCompiler: () => () => true,
    },
    async (request, reply) => {
      const body: unknown = request.body;
      if (!isFields(body))
        throw new HushgateError('bad_request', 'the body must be a JSON object, with "Content-Type: application/json"');
      if (body.messages !== undefined)
        return sendInPieces(reply, batchJson(moderation, await readBatch(body.messages, config))) as never;
      const [message] = await moderation.moderate([readInput(body, config)]);
      if (message.error) throw message.error;
      return reply.type('application/json').send(verdictJson(message) as never);
    },
  );
}

/** Every message is read before any is submitted, so a batch with one wrong message makes no case. */
async function readBatch(messages: unknown, config: Config): Promise<Input[]> {
  if (!Array.isArray(messages)) throw new HushgateError('bad_request', '"messages" must be a list');
  if (messages.length > config.maxBatchMessages) throw overLimit('the batch', 'messages', 'maxBatchMessages', config);
  const inputs: Input[] = [];
  for (const [index, message] of messages.entries()) {
    if (index % MESSAGES_READ_PER_TURN === MESSAGES_READ_PER_TURN - 1) await nextTurn();
    try {
      if (!isFields(message)) throw new HushgateError('bad_request', 'must be an object with "text"');
      inputs.push(readInput(message, config));
    } catch (error) {
      throw error instanceof HushgateError
        ? new HushgateError(error.code, `messages[${index}]: ${error.message}`)
        : error;
    }
  }
  return inputs;
}

async function* batchJson(moderation: Moderation, inputs: Input[]): AsyncGenerator<string> {
  yield '{"verdicts":[';
  let separator = '';
  for await (const messages of moderateInParts(moderation, inputs)) {
    yield separator + messages.map(verdictJson).join();
    separator = ',';
  }
  yield ']}';
}

/** One muted sender must not fail a batch. A caller that reads only `action` and `text` shows nothing for it. */
function verdictJson(message: Message): string {
  const { error, messageId, revision } = message;
  if (!error) return `{${message.verdictMembers(true)}}`;
  return JSON.stringify({
    messageId,
    action: 'block',
    text: '',
    hits: [],
    revision,
    error: errorFields(error),
  });
}
