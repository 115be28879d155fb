// What Socket.IO and Engine.IO let a client do beneath the protocol.
import { once } from 'node:events';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';

let gateway;
let token;
beforeAll(async () => {
  gateway = await startGateway({ maxConnections: 3 });
  token = await tokenFor('server');
});
afterEach(() =>
  expect.poll(async () => (await gateway.call('GET', '/metrics')).body).toContain('\nhushgate_connections 0\n'),
);
afterAll(() => gateway?.stop());

/** An Engine.IO session that has not joined the namespace. */
async function openSession() {
  const socket = new WebSocket(`ws://127.0.0.1:${gateway.port}/socket.io/?EIO=4&transport=websocket`);
  await once(socket, 'message');
  onTestFinished(() => socket.terminate());
  return socket;
}

test('a session counts once towards the limit on connections, with or without a token', async () => {
  const client = await connectSocketIo(gateway, token);
  const sessions = [await openSession(), await openSession()];
  await expect(openSession()).rejects.toThrow('400');
  await expect(connectWs(gateway, token)).rejects.toThrow('503');
  client.close();
  for (const session of sessions) session.terminate();
  await expect.poll(async () => (await Promise.all([1, 2, 3].map(openSession))).length).toBe(3);
});

test('a session that asks for many sockets at once is closed', async () => {
  const session = await vi.waitFor(openSession, 10_000);
  let sockets = 0;
  session.on('message', (data) => {
    if (`${data}`.includes('ready')) sockets++;
  });
  session._socket.cork();
  for (let n = 0; n < 30; n++) session.send(`40${JSON.stringify({ token: await tokenFor('server') })}`);
  session._socket.uncork();
  await once(session, 'close');
  expect(sockets).toBeLessThanOrEqual(1);
});

test('an event with no fields is a request, and one with binary data ends the session', async () => {
  const { socket, closed } = await connectSocketIo(gateway, token);
  for (const args of [[], [undefined], [null]])
    expect(await socket.emitWithAck('ping', ...args)).toEqual({ type: 'ok' });
  const replies = [];
  socket.emit('moderate', { text: 'hi', meta: Buffer.from('hi') }, (reply) => replies.push(reply));
  await closed;
  expect(replies).toEqual([]);
});
