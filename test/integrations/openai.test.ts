import { readFileSync } from 'node:fs';
import OpenAI from 'openai';
import { beforeAll, expect, test } from 'vitest';
import { useGateway } from '../client/setup.ts';
import { tokenFor } from '../harness/gateway.ts';

const gateway = useGateway({ maxBatchMessages: 3 });
const MAPPING = {
  insult: ['harassment'],
  profanity: ['harassment'],
  slur: ['hate'],
  sexual: ['sexual'],
  threat: ['harassment', 'harassment/threatening', 'violence'],
  'self-harm/intent': ['self-harm', 'self-harm/intent'],
  constructor: ['harassment'],
};
const termOf = (category: string) => `zz${category.replace(/\W/g, '')}`;

const moderate = async (request, role = 'server') =>
  new OpenAI({ baseURL: `${gateway.url}/v1`, apiKey: await tokenFor(role) }).moderations.create(request);

beforeAll(() =>
  gateway.push('kinds', { rules: Object.keys(MAPPING).map((category) => ({ term: termOf(category), category })) }),
);

test("a clean result has every category that the package's own types name", async () => {
  const types = readFileSync('node_modules/openai/resources/moderations.d.ts', 'utf8');
  const names = [...types.matchAll(/The score for the category '(.+)'/g)].map(([, name]) => name);
  const each = (value: unknown) => Object.fromEntries(names.map((name) => [name, value]));
  expect(await moderate({ input: 'hello', model: 'omni-moderation-latest' })).toEqual({
    id: expect.stringMatching(/^modr-/),
    model: 'hushgate',
    results: [
      {
        flagged: false,
        categories: each(false),
        category_scores: each(0),
        category_applied_input_types: each(['text']),
        hushgate: expect.objectContaining({ action: 'allow', text: 'hello', hits: [] }),
      },
    ],
  });
});

test.each(Object.entries(MAPPING))('the category %s sets %j', async (category, expected) => {
  const [result] = (await moderate({ input: `you ${termOf(category)}` })).results;
  const set = (table: object, value: unknown) => Object.keys(table).filter((name) => table[name] === value);
  expect(result.flagged).toBe(true);
  expect([set(result.categories, true), set(result.category_scores, 1)]).toEqual([expected, expected]);
});

test('strings get a result each, and text parts one together', async () => {
  const summary = async (input) => (await moderate({ input })).results.map((r) => [r.flagged, r.hushgate.text]);
  expect(await summary(['hi', 'darn', ''])).toEqual([
    [false, 'hi'],
    [true, '****'],
    [false, ''],
  ]);
  expect(await summary(['hi', 'darn'].map((text) => ({ type: 'text', text })))).toEqual([[true, 'hi\n****']]);
});

test.each([
  ['an image', [{ type: 'image_url', image_url: { url: 'data:image/png;base64,' } }], 400, /images cannot be checked/],
  ['no input', undefined, 400, /"input": must be a string/],
  ['an empty list', [], 400, /"input"/],
  ['too many', ['a', 'b', 'c', 'd'], 413, /limit of 3 messages/],
  ['a long text', ['a', 'b'.repeat(10_001)], 413, /"input.1" is over the limit/],
])('%s is an error that the package shows', async (_name, input, status, message) => {
  await expect(moderate({ input })).rejects.toMatchObject({ status, message: expect.stringMatching(message) });
});

test("a player's token is the package's PermissionDeniedError", async () => {
  await expect(moderate({ input: 'hi' }, 'player')).rejects.toBeInstanceOf(OpenAI.PermissionDeniedError);
});
