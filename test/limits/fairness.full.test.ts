// Drives every way into a gateway with costly requests, while another client measures how long it has to wait.
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { costlyValue, exampleOf, fieldsOf, SHAPES, withField } from './costly-json.ts';
import { clientFrame, openPolling } from './raw-clients.ts';

const seed = Number(process.env.FAULT_SEED ?? 7450);
const rounds = Number(process.env.FUZZ ?? 1);
const MIB = 2 ** 20;
const FRAME_BYTES = 128 * 1024;

let gateway;
let bystander;
let opsToken;
let runs = 0;

/** Returns the bystander's figures since the last call. */
async function measure() {
  bystander.postMessage('report');
  return (await once(bystander, 'message'))[0];
}

/** A pause of the machine can spoil one measurement, so a request fails only if it costs too much three times. */
async function expectCheap(what: string, bytes: number, send: () => Promise<unknown>) {
  const allowedBytes = 96 * MIB + 16 * bytes;
  let cost;
  for (let attempt = 0; attempt < 3; attempt++) {
    await measure();
    await send();
    cost = await measure();
    if (cost.delayMs <= 100 && cost.grownBytes <= allowedBytes) break;
  }
  expect.soft(cost.delayMs, `the delay in ms from ${what} (seed ${seed})`).toBeLessThanOrEqual(100);
  expect.soft(cost.grownBytes, `the growth in bytes from ${what} (seed ${seed})`).toBeLessThanOrEqual(allowedBytes);
}

const sample = (arbitrary, count: number) => fc.sample(arbitrary, { seed: seed + runs++, numRuns: count * rounds });

/** Sends a request, and gives the status and the start of the answer. With `announced`, only the headers are sent. */
async function call(method: string, path: string, body?: Buffer, announced?: number) {
  const headers = { authorization: `Bearer ${opsToken}`, 'content-type': 'application/json' };
  const request = httpRequest(gateway.url + path, {
    method,
    headers: { ...headers, 'content-length': announced ?? body?.length ?? 0 },
  });
  if (announced) request.flushHeaders();
  else request.end(body);
  const [response] = await once(request, 'response');
  let start;
  for await (const chunk of response) start ??= chunk.toString('utf8', 0, 500);
  if (announced) request.destroy();
  return { status: response.statusCode, start };
}

async function openWs(path: string, token?: string) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  const socket = new WebSocket(`ws://127.0.0.1:${gateway.port}${path}`, { headers }).on('error', () => {});
  const closed = new Promise((resolve) => socket.on('close', resolve));
  const reply = (start: RegExp, count = 1) =>
    Promise.race([
      closed,
      new Promise((resolve) =>
        socket.on('message', (data) => start.test(`${data.subarray(0, 60)}`) && --count === 0 && resolve(data)),
      ),
    ]);
  await (path === '/ws' && !token ? once(socket, 'open') : reply(/./));
  return { socket, reply };
}

/** Each of these sends the requests, and resolves when the first few are answered or the gateway has closed the connection. */
const WAYS = {
  async ws(token, _type, json: string, count: number) {
    const { socket, reply } = await openWs('/ws', token);
    socket._socket.write(Buffer.concat(Array(count).fill(clientFrame(0x81, json))));
    await reply(/./, Math.min(count, token ? 3 : 1));
    socket.terminate();
  },
  async 'Socket.IO'(token, type: string, json: string, count: number) {
    const { socket, reply } = await openWs('/socket.io/?EIO=4&transport=websocket', token);
    if (token) socket.send('40');
    if (token) await reply(/^42\["ready/);
    const packet = token ? `421["${type}",${json}]` : `40${json}`;
    socket._socket.write(Buffer.concat(Array(count).fill(clientFrame(0x81, packet))));
    await reply(/^4[34]/, Math.min(count, token ? 3 : 1));
    socket.terminate();
  },
  async 'long polling'(token, type: string, json: string, count: number) {
    const session = await openPolling(gateway, token);
    await session.post(
      Array(count)
        .fill(token ? `421["${type}",${json}]` : `40${json}`)
        .join('\x1e'),
    );
    await session.poll();
    void session.post('1');
  },
};

describe.runIf(process.platform === 'linux')(
  'another client waits at most 100 ms',
  { timeout: 200_000 * rounds },
  () => {
    beforeAll(async () => {
      gateway = await startGateway({});
      opsToken = await tokenFor('ops');
      await gateway.push('chat', { rules: [{ term: 'meh', review: false }, '哼'] });
      const workerData = { wsUrl: gateway.wsUrl, pid: gateway.pid, token: await tokenFor('server') };
      bystander = new Worker(new URL('./bystander.js', import.meta.url), { workerData });
      await once(bystander, 'message');
    });
    afterAll(async () => {
      await bystander?.terminate();
      await gateway?.kill();
    });

    const tokenOf = (role) => role && tokenFor(role, { sub: `sender-${runs++}` });

    test.each(Object.keys(WAYS))('beside any frames over %s', async (way) => {
      const frames = fc.record({
        role: fc.constantFrom(undefined, 'player', 'server'),
        type: fc.constantFrom('auth', 'moderate', 'check', 'publish', 'join', 'subscribe', 'report', 'ping'),
        field: fc.constantFrom(undefined, 'id', 'text', 'room', 'roles', 'meta', 'token', 'padding'),
        value: fc.oneof(costlyValue(FRAME_BYTES), costlyValue(16 * FRAME_BYTES)),
      });
      for (const { role, type, field, value } of sample(frames, 25)) {
        const json = withField({ type, room: 'lobby', text: 'hi' }, field, SHAPES[value.shape](value.bytes));
        const count = Math.min(16, Math.max(1, Math.floor((2 * MIB) / Buffer.byteLength(json))));
        const what = `${count} ${type} from ${role} with ${value.bytes} bytes of ${value.shape} in ${field}`;
        await expectCheap(what, count * json.length, async () => {
          await WAYS[way](await tokenOf(role), type, json, count);
        });
      }
    });

    test.each([undefined, 'player', 'server'])('beside a flood of the shortest frames from %s', async (role) => {
      for (const way of Object.keys(WAYS)) {
        for (const count of [10_000, 150_000]) {
          await expectCheap(`${count} frames over ${way}`, MIB, async () =>
            WAYS[way](await tokenOf(role), 'x', '{}', count),
          );
        }
      }
      const fragments = [clientFrame(0x01, ''), ...Array(10_000).fill(clientFrame(0x00, '')), clientFrame(0x80, '')];
      const floods = {
        pings: clientFrame(0x89, ''),
        pongs: clientFrame(0x8a, ''),
        fragments: Buffer.concat(fragments),
      };
      for (const path of ['/ws', '/socket.io/?EIO=4&transport=websocket']) {
        for (const [name, unit] of Object.entries(floods)) {
          await expectCheap(`${name} at ${path}`, 2 * MIB, async () => {
            const { socket } = await openWs(path, await tokenOf(role));
            await new Promise((resolve) =>
              socket._socket.write(Buffer.alloc(2 * MIB - ((2 * MIB) % unit.length), unit), resolve),
            );
            socket.terminate();
          });
        }
      }
    });

    test('beside any request to any route, and a body over the limit is refused before it is sent', async () => {
      const { paths } = (await gateway.call('GET', '/openapi.json')).body;
      const routes = Object.entries(paths).flatMap(([path, methods]) =>
        Object.entries(methods).map(([method, operation]) => ({ method: method.toUpperCase(), path, ...operation })),
      );
      expect(routes.length).toBeGreaterThan(40);
      for (const { method, path, parameters = [], requestBody } of routes) {
        const plainPath = path.replace(/{\w+}/g, 'x');
        const texts = fc.constantFrom('9'.repeat(1000), '*a'.repeat(120), '好'.repeat(250), '0', '200');
        const parameter = fc.tuple(fc.constantFrom('other', ...parameters.map(({ name }) => name)), texts);
        for (const [name, text] of sample(parameter, Math.min(3, 1 + parameters.length))) {
          const value = encodeURIComponent(text);
          const url = `${path.replace(`{${name}}`, value).replace(/{\w+}/g, 'x')}?${name}=${value}`;
          await expectCheap(`${method} ${url}`, 0, async () =>
            expect((await call(method, url)).status, `${method} ${url}`).not.toBe(500),
          );
        }
        if (!requestBody) continue;

        const refusal = await call(method, plainPath, undefined, 2 ** 31);
        expect(refusal, `${method} ${path}`).toEqual({ status: 413, start: expect.stringMatching(/HUSHGATE_|fixed/) });
        // A dictionary's file goes to a thread as it is, so its full size would only make the test slow.
        const isFile = Object.keys(requestBody.content).length > 1;
        const limit = isFile ? MIB / 4 : Number(/limit of (\d+)/.exec(refusal.start)[1]);
        const schema = requestBody.content['application/json']?.schema ?? {};
        const bodies = fc.tuple(fc.constantFrom(undefined, 'other', ...fieldsOf(schema)), costlyValue(limit));
        for (const [field, { shape, bytes }] of sample(bodies, isFile ? 3 : 6)) {
          const body = Buffer.from(withField(exampleOf(schema), field, SHAPES[shape](bytes)));
          const what = `${method} ${path} with ${bytes} bytes of ${shape} in ${field}`;
          await expectCheap(what, body.length, async () =>
            expect.soft((await call(method, plainPath, body)).status, what).not.toBe(500),
          );
        }
      }
    });

    const batch = (item: unknown, count = 1000) => JSON.stringify(Array(count).fill(item));
    test.each([
      ['/v1/moderate', 'messages', 'the longest texts', () => batch({ text: '好'.repeat(10_000) }), 200],
      ['/v1/moderate', 'messages', 'the largest meta', () => batch({ text: '', meta: Array(1360).fill({}) }), 200],
      ['/v1/moderate', 'messages', 'nothing but hits', () => batch({ text: 'meh '.repeat(2500) }, 200), 200],
      ['/v1/moderations', 'input', 'the longest texts', () => batch('好'.repeat(10_000)), 200],
      ['/v1/moderations', 'input', 'nothing but hits', () => batch('meh '.repeat(2500), 200), 200],
      ['/v1/moderations', 'input', '1 MB of numbers', () => SHAPES.numbers(MIB), 413],
      ['/v1/moderations', 'input', 'many wrong parts', () => batch({}, 24_000), 400],
    ])('beside %s with %s of %s', async (path, field, name, list, status) => {
      const body = Buffer.from(`{"${field}":${list()}}`);
      await expectCheap(name, body.length, async () => expect((await call('POST', path, body)).status).toBe(status));
    });

    test.each([
      ['requests that do not wait for their answers', 'GET /openapi.json HTTP/1.1\r\nHost: x\r\n\r\n'.repeat(5000)],
      [
        'a body in chunks of one byte',
        `POST /v1/check HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer TOKEN\r\nContent-Type: application/json\r\nTransfer-Encoding: chunked\r\n\r\n${'1\r\n \r\n'.repeat(300_000)}0\r\n\r\n`,
      ],
    ])('beside %s', async (name, text) => {
      await expectCheap(name, text.length, async () => {
        const socket = connect(gateway.port, '127.0.0.1').on('error', () => {});
        socket.write(text.replace('TOKEN', opsToken));
        await new Promise((resolve) => socket.once('data', resolve).once('close', resolve));
        socket.destroy();
      });
    });
  },
);
