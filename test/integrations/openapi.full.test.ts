import { Validator } from '@seriousme/openapi-schema-validator';
import { beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { ROLES } from '../../gateway/access/tokens.ts';
import { useGateway } from '../client/setup.ts';
import { startGateway } from '../harness/gateway.ts';

const gateway = useGateway();
let document;
let operations;

beforeAll(async () => {
  document = (await gateway.call('GET', '/openapi.json', undefined, { token: null })).body;
  operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, rest]) => ({ ...rest, method: method.toUpperCase(), path })),
  );
});

const nameOf = ({ method, path }) => `${method} ${path}`;

test('it is valid OpenAPI 3.1, and every reference in it resolves', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
  expect(JSON.stringify(validator.resolveRefs())).not.toContain('"$ref"');
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
});

test("it has every route that Fastify serves, but for the console's files", async () => {
  const spy = `import { subscribe } from 'node:diagnostics_channel';
    subscribe('fastify.initialization', ({ fastify }) =>
      fastify.addHook('onRoute', ({ method, url }) => console.log(JSON.stringify({ method, route: url }))));`;
  const nodeArgs = ['--import', `data:text/javascript,${encodeURIComponent(spy)}`];
  const watched = await startGateway({ redisUrl: gateway.redisUrl }, { nodeArgs });
  await watched.kill();
  const served = watched.logs
    .filter(({ route, method }) => route && method !== 'HEAD' && !/^\/($|console\/)/.test(route))
    .map(({ method, route }) => nameOf({ method, path: route.replace(/:(\w+)/g, '{$1}') }));
  expect(served).toContain('POST /v1/moderate');
  expect(operations.map(nameOf).sort()).toEqual(served.sort());
});

test('every operation has a summary, a tag, and says what it answers', () => {
  const lacking = operations.filter(
    ({ summary, tags, responses }) => !summary || !tags?.length || !(responses[200]?.content ?? responses[204]),
  );
  expect(lacking.map(nameOf)).toEqual([]);
});

test('its server is the address that was asked, with the prefix that a proxy names', async () => {
  expect(document.servers).toEqual([{ url: gateway.url }]);
  const { body } = await gateway.call('GET', '/openapi.json', undefined, {
    headers: { 'x-forwarded-prefix': '/chat/' },
  });
  expect(body.servers).toEqual([{ url: `${gateway.url}/chat` }]);
});

test('a body that may be left out is not required', () => {
  const required = (path: string) => document.paths[path].post.requestBody.required;
  expect([required('/v1/cases/claim'), required('/v1/moderate')]).toEqual([false, true]);
});

test('files are described by their media types', () => {
  const { get, put } = document.paths['/v1/dictionaries/{name}'];
  expect(Object.keys(put.requestBody.content)).toEqual(['application/json', 'application/octet-stream']);
  expect(Object.keys(get.responses[200].content)).toContain('text/csv');
});

test('the roles that it names are the roles that get in', async () => {
  for (const operation of operations) {
    const path = operation.path.replace(/\{\w+\}/g, 'nothing');
    const admitted = [];
    for (const role of [undefined, ...ROLES]) {
      const { status } = await gateway.call(operation.method, path, undefined, role ? { role } : { token: null });
      if (status !== 401 && status !== 403) admitted.push(role ?? 'anyone');
    }
    const named = operation.security.flatMap(({ token }) => token);
    expect(admitted.sort(), nameOf(operation)).toEqual((named.length > 0 ? named : ['anyone', ...ROLES]).sort());
  }
});

test.each([
  ['/v1/moderate', { text: 'darn' }, 200],
  ['/v1/moderate', { messages: [{ text: 'darn' }, { text: 'hi' }] }, 200],
  ['/v1/moderate', { text: 'a'.repeat(10_001) }, 'default'],
  ['/v1/hooks/centrifugo', { channel: 'a', data: { text: 'darn' } }, 200],
  ['/v1/hooks/centrifugo', { channel: 'a', data: { text: 'blockme' } }, 200],
])('%s, which reads and writes JSON by hand, keeps to its schemas (%#)', async (path, body, status) => {
  const { post } = new Validator().resolveRefs({ specification: structuredClone(document) }).paths[path];
  const schemaOf = ({ content }) => z.fromJSONSchema(content['application/json'].schema);
  schemaOf(post.requestBody).parse(body);
  const answer = await gateway.call('POST', path, body);
  expect(schemaOf(post.responses[status]).parse(answer.body)).toEqual(answer.body);
});
