/**
 * Serves `POST /v1/moderations` in the format of OpenAI's moderation API, so that its clients need only a new base URL.
 */
import { z } from 'zod';
import { isFields } from '../../shared/fields.ts';
import type { Hit } from '../../shared/filter/result.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { HttpApp } from '../http/app.ts';
import { sendInPieces } from '../http/send-in-pieces.ts';
import { moderateInParts } from '../moderation/in-parts.ts';
import { type Input, overLimit, readInput } from '../moderation/input.ts';
import type { Message } from '../moderation/message.ts';
import type { Moderation } from '../moderation/moderation.ts';
import { verdictSchema } from '../moderation/routes.ts';

const CATEGORIES = [
  'harassment',
  'harassment/threatening',
  'hate',
  'hate/threatening',
  'illicit',
  'illicit/violent',
  'self-harm',
  'self-harm/instructions',
  'self-harm/intent',
  'sexual',
  'sexual/minors',
  'violence',
  'violence/graphic',
] as const;

type Category = (typeof CATEGORIES)[number];

const BUILTIN_CATEGORIES = new Map<string, Category[]>([
  ['slur', ['hate']],
  ['threat', ['harassment', 'harassment/threatening', 'violence']],
]);

/** Every hit sets at least one category, because callers expect a flagged result to have one. */
function categoriesOf({ category }: Hit): Category[] {
  const named = CATEGORIES.some((name) => name === category);
  if (named) return CATEGORIES.filter((name) => name === category || category.startsWith(`${name}/`));
  return BUILTIN_CATEGORIES.get(category) ?? ['harassment'];
}

const partSchema = z.object({ type: z.literal('text'), text: z.string() });

const requestSchema = z.object({
  input: z
    .union([z.string(), z.array(z.string()).min(1), z.array(partSchema).min(1)], {
      error: 'must be a string, a list of strings, or a list of text parts; images cannot be checked',
    })
    .describe('Each string gets a result. Text parts are one message together, and get one'),
  model: z.string().nullish().describe('Ignored'),
});

const eachCategory = <Value extends z.ZodType>(value: Value) => z.record(z.enum(CATEGORIES), value);

const resultSchema = z.object({
  flagged: z.boolean().describe("There is a hit, or a policy's check fired"),
  categories: eachCategory(z.boolean()),
  category_scores: eachCategory(z.number()).describe('1 or 0: a dictionary gives no probability'),
  category_applied_input_types: eachCategory(z.array(z.literal('text'))),
  hushgate: verdictSchema.omit({ error: true }).describe('The verdict, with the masked text'),
});

export function openAiRoutes(app: HttpApp, moderation: Moderation, config: Config): void {
  app.post(
    '/v1/moderations',
    {
      config: { role: 'server', bodyLimitSetting: 'maxBatchBytes' },
      bodyLimit: config.maxBatchBytes,
      schema: {
        summary: "Moderate text as OpenAI's moderation API does",
        tags: ['moderation'],
        body: requestSchema,
        response: { 200: z.object({ id: z.string(), model: z.string(), results: z.array(resultSchema) }) },
      },
      // The length is checked before the elements are. Text parts are one message, however many they are.
      async preValidation({ body }) {
        const input: unknown = isFields(body) && body.input;
        if (Array.isArray(input) && input.length > config.maxBatchMessages && !isFields(input[0]))
          throw overLimit('"input"', 'messages', 'maxBatchMessages', config);
      },
    },
    async ({ body }, reply) => {
      const texts = textsOf(body.input);
      const long = texts.findIndex((text) => text.length > config.maxTextLength);
      if (long >= 0)
        throw overLimit(`"input${texts.length > 1 ? `.${long}` : ''}"`, 'UTF-16 units', 'maxTextLength', config);
      const inputs = texts.map((text) => readInput({ text }, config));
      return sendInPieces(reply, answerJson(moderation, inputs)) as never;
    },
  );
}

async function* answerJson(moderation: Moderation, inputs: Input[]): AsyncGenerator<string> {
  let opening: string | undefined;
  for await (const messages of moderateInParts(moderation, inputs)) {
    opening = opening ? ',' : `{"id":"modr-${messages[0].messageId}","model":"hushgate","results":[`;
    yield opening + messages.map((message) => JSON.stringify(resultOf(message))).join();
  }
  yield ']}';
}

function textsOf(input: z.infer<typeof requestSchema>['input']): string[] {
  if (typeof input === 'string') return [input];
  const texts = input.map((item) => (typeof item === 'string' ? item : item.text));
  return typeof input[0] === 'string' ? texts : [texts.join('\n')];
}

function resultOf({
  error,
  messageId,
  action,
  masked,
  hitsJson,
  revision,
  checks,
}: Message): z.infer<typeof resultSchema> {
  // A result has no way to say "not checked", so the whole request fails.
  if (error) throw error;
  const hits: Hit[] = JSON.parse(hitsJson);
  const found = new Set(hits.flatMap(categoriesOf));
  if (checks?.length && found.size === 0) found.add('harassment');
  const table = <Value>(cell: (isFound: boolean) => Value) =>
    Object.fromEntries(CATEGORIES.map((name) => [name, cell(found.has(name))])) as Record<Category, Value>;
  return {
    flagged: found.size > 0,
    categories: table(Boolean),
    category_scores: table(Number),
    category_applied_input_types: table(() => ['text' as const]),
    hushgate: { messageId, action, text: masked, hits, revision, checks: checks && [...checks] },
  };
}
