import { describe, expect, test } from 'vitest';
import { createClient, HushgateError } from '../../shared/client/index.ts';
import { renewalDelayMs } from '../../shared/client/token.ts';
import { tokenFor } from '../harness/gateway.ts';
import { decide, nextEvent, openClient, useGateway } from './setup.ts';

const gateway = useGateway();

describe('requests', () => {
  test('moderate gives the verdict, even when asked before the connection is up', async () => {
    const client = await openClient(gateway);
    expect(client.connected).toBe(false);
    expect(await client.moderate('oh darn', { user: 'ann', messageId: 'm-1' })).toEqual({
      messageId: 'm-1',
      action: 'mask',
      text: 'oh ****',
      hits: [expect.objectContaining({ start: 3, end: 7, term: 'darn' })],
      revision: expect.any(Number),
    });
    expect(client.connected).toBe(true);
    expect(await client.moderate('darn', { roles: ['admin'] })).toMatchObject({ action: 'allow' });
  });

  test('5,000 at once settle in order, each with its own verdict and id', async () => {
    const client = await openClient(gateway);
    const texts = Array.from({ length: 5000 }, (_, index) => `message ${index}`);
    const settled = [];
    await Promise.all(texts.map((text) => client.moderate(text).then((verdict) => settled.push(verdict))));
    expect(settled.map(({ text }) => text)).toEqual(texts);
    expect(new Set(settled.map(({ messageId }) => messageId)).size).toBe(5000);
  });

  test('a player joins, publishes as itself, and leaves', async () => {
    const player = await openClient(gateway, { token: await tokenFor('player', { sub: 'zoë 王' }) });
    await player.join('hall');
    expect(await player.publish('hall', 'darn it')).not.toHaveProperty('hits');
    await player.publish('hall', 'blockme');
    await player.leave('hall');
    await player.publish('hall', 'anyone?');
    expect(player.seen.message).toMatchObject([{ room: 'hall', user: 'zoë 王', text: '**** it' }]);
  });

  test('a listener can be removed', async () => {
    const client = await openClient(gateway);
    const heard = [];
    const stop = client.on('message', ({ text }) => heard.push(text));
    await client.join('echo');
    await client.publish('echo', 'one');
    stop();
    await client.publish('echo', 'two');
    expect([heard, client.texts()]).toEqual([['one'], ['one', 'two']]);
  });

  test('decisions, retractions and restorations are events', async () => {
    const client = await openClient(gateway);
    await client.subscribe('decisions');
    await client.join('court');
    const guilty = await client.publish('court', 'darn you', { user: 'guilty' });
    await client.publish('court', 'darn socks', { user: 'innocent' });
    await decide(gateway, 'guilty', 'remove');
    await decide(gateway, 'innocent', 'dismiss');
    await expect
      .poll(() => client.seen)
      .toMatchObject({
        retract: [{ messageId: guilty.messageId }],
        restore: [{ text: 'darn socks' }],
        decision: [{ decision: 'remove', messageId: guilty.messageId }, { decision: 'dismiss' }],
      });
  });

  const circular = {};
  Object.assign(circular, { circular });
  test.each([
    ['text that is no string', (client) => client.moderate({ text: 'hi' }), 'bad_request', /text must be a string/],
    ['meta that is no JSON', (client) => client.moderate('hi', { meta: circular }), 'bad_request', /"meta"/],
    ['an empty room', (client) => client.join(''), 'bad_request', /"room"/],
    ['a long text', (client) => client.moderate('a'.repeat(10_001)), 'too_large', /HUSHGATE_MAX_TEXT_LENGTH/],
    ['a frame too large to read', (client) => client.moderate('a'.repeat(3_000_000)), 'too_large', /frame limit/],
  ])('%s is refused, and its neighbours are not', async (_name, request, code, message) => {
    const client = await openClient(gateway, { whenUnreachable: 'allow' });
    const [before, error, after] = await Promise.all([
      client.moderate('darn'),
      request(client).catch((error) => error),
      client.moderate('darn'),
    ]);
    expect(error).toBeInstanceOf(HushgateError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect([before.text, after.text]).toEqual(['****', '****']);
  });

  test('close waits for the answers, and then refuses', async () => {
    const client = await openClient(gateway);
    const verdict = client.moderate('darn');
    await client.close();
    expect(await verdict).toMatchObject({ text: '****' });
    await expect(client.moderate('hi')).rejects.toThrow('the client is closed');
    expect(client.seen).toMatchObject({ close: [undefined], disconnect: [] });
  });

  test.each([
    [undefined, /"token" must be/],
    ['http://127.0.0.1:7450', /"token" must be/],
    [{ token: '' }, /"token" must be/],
    [{ token: 't', url: '127.0.0.1:7450' }, /"url" must be/],
    [{ token: 't', url: 'ws://127.0.0.1/ws?token=t' }, /"url" must be/],
    [{ token: 't', url: [] }, /"url" must be/],
    [{ token: 't', timeoutMs: 0 }, /"timeoutMs" must be/],
    [{ token: 't', timeout: 100 }, /no option "timeout"/],
    [{ token: 't', whenUnreachable: 'pass' }, /"whenUnreachable" must be/],
  ])('createClient(%j) says what is wrong', (options, message) => {
    expect(() => createClient(options)).toThrow(message);
  });

  test('the address may be spelt as a WebSocket, or with a slash', async () => {
    for (const url of [gateway.wsUrl, `${gateway.url}/`]) {
      expect(await (await openClient({ url })).moderate('darn')).toMatchObject({ text: '****' });
    }
  });
});

describe('tokens', () => {
  test('a refused token ends the client, and nothing is let through', async () => {
    const client = await openClient(gateway, { token: `${await tokenFor('server')}x`, whenUnreachable: 'allow' });
    await expect(client.moderate('darn')).rejects.toMatchObject({ code: 'unauthorized' });
    await expect(client.moderate('darn')).rejects.toThrow(/not signed with/);
    expect(client.seen).toMatchObject({ close: [{ code: 'unauthorized' }], disconnect: [] });
  });

  test('a revoked token and a ban each end the client', async () => {
    const token = await tokenFor('server', { sub: 'leaked' });
    const server = await openClient(gateway, { token });
    const player = await openClient(gateway, { token: await tokenFor('player', { sub: 'troll' }) });
    await Promise.all([server.join('a'), player.join('a')]);
    const ends = Promise.all([nextEvent(server, 'close'), nextEvent(player, 'close')]);
    await gateway.call('POST', '/v1/revocations', { token });
    await gateway.call('PUT', '/v1/sanctions/troll', { kind: 'ban', duration: '1h' });
    expect(await ends).toMatchObject([{ code: 'unauthorized' }, { code: 'forbidden' }]);
  });

  test('a token is renewed on the same connection, even if the function fails once', async () => {
    const expiries = [];
    const client = await openClient(gateway, {
      async token() {
        expiries.push(Date.now() + 7000);
        if (expiries.length === 2) throw new Error('the login service is down');
        return tokenFor('server', {}, expiries.length === 1 ? 6000 : 3_600_000);
      },
    });
    // The gateway looks at a connection's token once a second.
    await expect.poll(() => Date.now() > expiries[0] + 1100).toBe(true);
    await client.moderate('hi');
    expect(expiries).toHaveLength(3);
    expect(client.seen).toMatchObject({
      connect: [undefined],
      disconnect: [],
      error: [{ message: 'the "token" function failed: the login service is down' }],
    });
  });

  test('a room that a renewed token does not cover is reported and dropped', async () => {
    const first = [tokenFor('player', { rooms: ['a', 'b'] }, 4000)];
    const client = await openClient(gateway, { token: () => first.pop() ?? tokenFor('player', { rooms: ['a'] }) });
    await Promise.all([client.join('a'), client.join('b')]);
    expect(await nextEvent(client, 'error')).toMatchObject({
      code: 'forbidden',
      message: expect.stringMatching(/"b"/),
    });
    await client.publish('a', 'still here');
    expect(client.seen).toMatchObject({ connect: [undefined], error: [{}], message: [{ text: 'still here' }] });
  });

  test('a token function that fails, hangs or gives an error page is tried again', async () => {
    const answers = [() => Promise.reject(new Error('offline')), () => new Promise(() => {}), () => 'Bad Gateway'];
    const token = () => (answers.shift() ?? (() => tokenFor('server')))();
    const client = await openClient(gateway, { token, timeoutMs: 500 });
    await nextEvent(client, 'connect');
    expect(client.seen.disconnect.slice(0, 3).map(({ message }) => message)).toEqual([
      'the "token" function failed: offline',
      'the "token" function was silent for 500 ms',
      'the "token" function failed: it must give a JWT, as a string',
    ]);
  });

  test.each([
    ['a fresh token', { iat: 1000, exp: 1900 }, 1000, 600_000],
    ['an old one', { iat: 1000, exp: 1900 }, 1870, 20_000],
    ['a clock that is hours ahead', { iat: 1000, exp: 1900 }, 20_000, 600_000],
    ['a clock that is behind', { iat: 1000, exp: 1900 }, 0, 600_000],
    ['a life longer than a timer', { exp: 1e9 }, 0, 2 ** 31 - 1],
  ])('renewal is timed for %s', (_name, claims, now, delayMs) => {
    const token = `h.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.s`;
    expect(renewalDelayMs(token, now * 1000)).toBe(delayMs);
  });
});
