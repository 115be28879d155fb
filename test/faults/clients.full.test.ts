import { once } from 'node:events';
import { connect } from 'node:net';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { openMany } from '../../bench/gateway/connect.ts';
import { CLOSE_CODES } from '../../shared/protocol/frames.ts';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { startProxy } from '../harness/proxy.ts';
import { startRedis } from '../harness/redis.ts';
import { keeper, metricOf, POLICY, startFleet, timeout } from './fleet.ts';
import { until } from './traffic.ts';

const MIB = 2 ** 20;
/** The fleet's own clients on each gateway. */
const WELL_BEHAVED = 3;

const residentBytes = (gateway) => metricOf(gateway, 'process_resident_memory_bytes');
const untilAlone = (gateway) =>
  until('the others are gone', async () => (await metricOf(gateway, 'hushgate_connections')) === WELL_BEHAVED);

describe('beside well-behaved clients', { timeout }, () => {
  const keep = keeper();
  let fleet;
  let gateway;
  /** A gateway with short deadlines. */
  let strict;
  beforeAll(async () => {
    const { url: redisUrl } = await keep(startRedis());
    const members = [
      { redisUrl, pingInterval: '10m' },
      { redisUrl, pingInterval: '2s', authTimeout: '3s' },
    ];
    // What grows without bound on the heap ends the process.
    fleet = await keep(startFleet(members, { nodeArgs: ['--max-old-space-size=160'] }));
    [gateway, strict] = fleet.gateways;
  }, timeout);

  async function verify() {
    await fleet.verify();
    expect(fleet.chattersOf(0).flatMap(({ closeCodes }) => closeCodes)).toEqual([]);
  }

  async function open(connectTo, target, role, sub = role) {
    const client = await connectTo(target, await tokenFor(role, { sub }));
    onTestFinished(client.close);
    return client;
  }

  test('readers that never read are closed, long before they have cost 600 MiB', async () => {
    const before = await residentBytes(gateway);
    const readers = await openMany(24, (index) => open(index % 3 ? connectWs : connectSocketIo, gateway, 'player'));
    await Promise.all(readers.map((reader) => reader.request({ type: 'join', room: 'loud' })));
    const wires = readers.map(({ socket }) => socket.io?.engine.transport.ws ?? socket);
    for (const wire of wires) wire.pause();

    const sender = await open(connectWs, gateway, 'server');
    const frame = { type: 'publish', room: 'loud', text: 'hello', meta: 'x'.repeat(4000) };
    await openMany((25 * MIB) / 4096, () => sender.request(frame));
    await until('their room is empty', async () => (await metricOf(gateway, 'hushgate_rooms')) === 1);
    expect((await residentBytes(gateway)) - before).toBeLessThan(300 * MIB);
    await verify();
  });

  test('a server that floods and does not read is not read either, and then gets every reply in order', async () => {
    const checked = () => metricOf(gateway, 'hushgate_messages_total{action="flag"}');
    if (process.env.FAULT_POLICY) {
      // This test counts flagged messages, so no check may flag the other clients or block the flood.
      const policy = { ...POLICY, rooms: [], flood: false, repeat: false, raid: false, noise: false };
      await gateway.call('PUT', '/v1/policy?wait=true', policy);
      onTestFinished(() => gateway.call('PUT', '/v1/policy?wait=true', POLICY));
    }
    await gateway.push('floods', { rules: [{ term: 'flood', action: 'flag', review: false }] });
    const flooder = await open(connectWs, gateway, 'server');
    const text = `flood ${'0 '.repeat(1000)}`;
    const count = 30_000;
    flooder.socket.pause();
    const replies = Array.from({ length: count }, (_, id) => flooder.request({ type: 'moderate', id, text }));

    let taken = 0;
    await until('the gateway stops reading', async () => {
      const before = taken;
      await fleet.traffic.flows();
      taken = await checked();
      return taken > 0 && taken === before;
    });
    expect(taken).toBeLessThan(count);
    flooder.socket.resume();
    expect((await Promise.all(replies)).findIndex(({ type, id }, index) => type !== 'verdict' || id !== index)).toBe(
      -1,
    );
    await verify();
  });

  test('a player who floods over many connections gets one allowance, and is read slowly', async () => {
    const flooders = await openMany(6, (index) =>
      open(index % 2 ? connectWs : connectSocketIo, gateway, 'player', 'p'),
    );
    const replies = [];
    const startedAt = performance.now();
    for (const flooder of flooders) {
      for (let count = 0; count < (flooder.socket.io ? 2000 : 20_000); count++)
        void flooder.request({ type: 'publish', room: 'spam', text: 'hello' }).then(
          (reply) => replies.push(reply.code ?? reply.type),
          () => {},
        );
    }
    await until('the flood is under way', () => replies.length > 3000);
    await fleet.traffic.flows();

    const seconds = (performance.now() - startedAt) / 1000;
    expect(new Set(replies)).toEqual(new Set(['verdict', 'rate_limited']));
    expect(replies.filter((reply) => reply === 'verdict').length).toBeLessThanOrEqual(21 + 10 * seconds);
    // Each second, a connection is read up to its spare frames and to the end of the chunk that they came in.
    expect(replies.length).toBeLessThan(flooders.length * 3000 * (seconds + 2));
    await verify();
  });

  test('connections that never authenticate are closed, however far they got', async () => {
    const anonymous = await openMany(200, () => connectWs(strict));
    const sessions = await openMany(20, async () => {
      const socket = new WebSocket(strict.wsUrl.replace('/ws', '/socket.io/?EIO=4&transport=websocket'));
      // It answers Engine.IO's pings, so only the deadline can end it.
      return socket.on('message', (packet) => `${packet}` === '2' && socket.send('3')).on('error', () => {});
    });
    const sockets = await openMany(20, async (index) => {
      const socket = connect(strict.port, '127.0.0.1').resume();
      await once(socket, 'connect');
      if (index % 2) socket.write('GET /ws HTTP/1.1\r\nHost: localhost\r\n');
      return socket.on('error', () => {});
    });
    await fleet.traffic.flows();

    for (const { closed } of anonymous) expect(await closed).toMatchObject({ code: CLOSE_CODES.auth_timeout });
    await until('the Engine.IO sessions are closed', () => sessions.every((each) => each.readyState === each.CLOSED));
    await until('the sockets with no request are closed', () => sockets.every((socket) => socket.closed));
    await untilAlone(strict);
    await verify();
  });

  test('half-open sockets are found and dropped', async () => {
    const proxy = await keep(startProxy(strict.port));
    const viaProxy = { url: `http://127.0.0.1:${proxy.port}`, wsUrl: `ws://127.0.0.1:${proxy.port}/ws` };
    await openMany(20, async (index) => {
      const client = await open(index % 2 ? connectWs : connectSocketIo, viaProxy, 'player');
      await client.request({ type: 'join', room: index % 4 < 2 ? 'lobby' : 'quiet' });
    });
    proxy.swallow();
    await untilAlone(strict);
    expect(await metricOf(strict, 'hushgate_rooms')).toBe(1);
    await verify();
  });

  test('a reconnect storm leaves nothing behind', async () => {
    await untilAlone(gateway);
    const token = await tokenFor('player');
    const descriptors = () => (process.platform === 'linux' ? metricOf(gateway, 'process_open_fds') : 0);
    const before = await descriptors();
    await openMany(1000, async (index) => {
      const room = fleet.random() < 0.2 ? 'lobby' : `storm-${index}`;
      const steps = Math.floor(3 * fleet.random());
      const client = await (index % 10 ? connectWs : connectSocketIo)(gateway, token);
      // Gone at once, in the middle of a join, or after it.
      const joined = steps > 0 && client.request({ type: 'join', room }).catch(() => {});
      if (steps > 1) await joined;
      client.close();
    });
    await untilAlone(gateway);
    expect(await metricOf(gateway, 'hushgate_rooms')).toBe(1);
    await until('their sockets are closed', async () => (await descriptors()) < before + 20);
    await verify();
  });
});
