import { once } from 'node:events';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';

const seed = 7450;
const REFUSALS = ['bad_request', 'unauthorized', 'forbidden', 'too_large'];

let gateway;
let token;
beforeAll(async () => {
  gateway = await startGateway({ builtin: 'en' });
  token = await tokenFor('server');
});
afterAll(() => gateway?.stop());

const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('shit', '\ud83d', '"', '__proto__', 'decisions'),
);
const anyValue = fc.oneof({ arbitrary: anyText, weight: 4 }, fc.jsonValue({ maxDepth: 2 }));
const fields = Object.fromEntries(
  ['id', 'text', 'user', 'room', 'roles', 'messageId', 'meta', 'token', 'topic', 'after'].map((name) => [
    name,
    anyValue,
  ]),
);
const request = fc.record(
  { type: fc.constantFrom('moderate', 'publish', 'join', 'leave', 'subscribe', 'auth', 'ping', 'toString'), ...fields },
  { requiredKeys: ['type'] },
);

function expectAnswer(reply) {
  if (reply.type === 'error') expect(REFUSALS, reply.message).toContain(reply.code);
  else expect(['verdict', 'ok']).toContain(reply.type);
}

async function expectUnharmed() {
  expect((await gateway.call('POST', '/v1/moderate', { text: 'shit' })).body.text).toBe('****');
  expect(gateway.logs.filter(({ level }) => level >= 50)).toEqual([]);
}

test.each([
  ['ws', connectWs],
  ['Socket.IO', connectSocketIo],
])('any fields over %s get one answer', async (_name, connect) => {
  const client = await connect(gateway, token);
  onTestFinished(client.close);
  const replies = await Promise.all(fc.sample(request, { seed, numRuns: 2000 }).map(client.request));
  replies.forEach(expectAnswer);
  expect(new Set(replies.map(({ type }) => type))).toEqual(new Set(['verdict', 'ok', 'error']));
  await expectUnharmed();
});

test('a frame cut or spliced anywhere gets one answer', async () => {
  const client = await connectWs(gateway, token);
  onTestFinished(client.close);
  const damaged = fc.tuple(request, fc.nat(), fc.nat(4), fc.string()).map(([frame, at, cut, added]) => {
    const json = JSON.stringify(frame);
    return json.slice(0, at % json.length) + added + json.slice((at % json.length) + cut);
  });
  (await Promise.all(fc.sample(damaged, { seed, numRuns: 2000 }).map(client.request))).forEach(expectAnswer);
  await expectUnharmed();
});

test('any body over HTTP gets a verdict or a refusal', async () => {
  const body = fc.oneof(request, fc.record({ messages: fc.oneof(fc.array(request), anyValue) }), fc.jsonValue());
  for (const value of fc.sample(body, { seed, numRuns: 300 })) {
    const options = { token, headers: { 'content-type': 'application/json' } };
    expect([200, 400]).toContain((await gateway.call('POST', '/v1/moderate', JSON.stringify(value), options)).status);
  }
  await expectUnharmed();
});

test('bytes that are no frame, and text that is no Socket.IO packet, end only their own connection', async () => {
  for (const bytes of fc.sample(fc.uint8Array({ minLength: 1, maxLength: 200 }), { seed, numRuns: 60 })) {
    const { socket, closed } = await connectWs(gateway, token);
    socket._socket.end(bytes);
    await closed;
  }
  const packet = fc.tuple(
    fc.constantFrom('0', '1', '2', '3', '4', '5', '51-', '6', '2/x,', '27'),
    fc.oneof(fc.json(), fc.string()),
  );
  for (const parts of fc.sample(packet, { seed, numRuns: 60 })) {
    const { socket } = await connectSocketIo(gateway, token);
    const { engine } = socket.io;
    engine.write(parts.join(''));
    await once(engine.close(), 'close');
  }
  await expectUnharmed();
});
