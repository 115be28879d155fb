import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { openRedis, parseRedisUrl } from '../../shared/redis/connection.ts';
import { makeCertificate } from '../harness/certificate.ts';
import { connectWs } from '../harness/clients.ts';
import { runCommand, startGateway, tokenFor } from '../harness/gateway.ts';
import { holdBack, startCluster, startSentinel, startStandalone } from '../harness/topologies.ts';
import { forbid, keeper, metricOf, ROOM, startFleet, timeout, untilLogged, untilMasked } from './fleet.ts';
import { until } from './traffic.ts';

/** The very rules that the manual gives. */
const [, acl] = /^user hushgate on >PASSWORD (.+)$/m.exec(readFileSync(packageFile('docs/deployment.md'), 'utf8'));
const channelOf = (room) => `hushgate:room:0:${room}`;
let rounds = 0;

const posts = [];
const webhooks = createServer(async (request, response) => {
  posts.push(await text(request).catch(() => ''));
  response.end();
});
beforeAll(() => once(webhooks.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void webhooks.close());

function twoGatewaysOn(redis) {
  const webhookUrl = `http://127.0.0.1:${webhooks.address().port}`;
  const settings = { ...redis.settings, webhookUrl, webhookSecret: `whsec_${'A'.repeat(32)}` };
  return startFleet([settings, settings]);
}

/**
 * A dictionary, a room, a case, a decision and a revocation, each from one gateway to the other; then a sync from this
 * Redis, and the other routes.
 */
async function expectAllToWork(fleet, redis) {
  const [one, other] = fleet.gateways;
  const word = `zork${'abcdefghij'[rounds++]}`;
  await forbid(one, word);
  await untilMasked(fleet.gateways, word);
  await until('no mute outlives its record', async () => (await replyTo(one, 'lost')).type === 'verdict');
  await until('the fleet is whole', async () => (await other.call('GET', '/v1/status')).body.gateways?.length === 2);

  const token = await tokenFor('server', { sub: word });
  const [sender, member] = await Promise.all(fleet.gateways.map((gateway) => connectWs(gateway, token)));
  await member.request({ type: 'subscribe', topic: 'decisions' });
  await member.request({ type: 'join', room: word });
  const { messageId } = await sender.request({ type: 'publish', room: word, text: word });
  await until('the member hears it', () => member.pushes.length > 0);

  let claim;
  await until('its case is claimed', async () => {
    claim = (await other.call('POST', '/v1/cases/claim', { room: word })).body;
    return claim.lease;
  });
  const decision = { lease: claim.lease, decision: 'dismiss' };
  expect((await one.call('POST', `/v1/cases/${claim.case.id}/decision`, decision)).status).toBe(200);
  await until('the member hears the decision', () => member.pushes.length >= 3);
  expect(member.pushes).toMatchObject([
    { type: 'message', messageId, text: '*****' },
    { type: 'restore', messageId, text: word },
    { type: 'decision', messageId, decision: 'dismiss' },
  ]);

  expect((await one.call('POST', '/v1/revocations', { token })).status).toBe(200);
  expect(await member.closed).toMatchObject({ reason: 'token_revoked' });
  await until('the webhook is posted', () => posts.some((post) => post.includes(messageId)));

  const source = `${redis.settings.redisUrl}#{hushgate}:${word}`;
  const list = openRedis(parseRedisUrl(redis.settings.redisUrl, redis.settings.redisCaFile), { purpose: 'blocking' });
  await list.sadd(`{hushgate}:${word}`, word, 'heck').finally(() => list.disconnect());
  const settings = { url: one.url, redisCaFile: redis.settings.redisCaFile };
  expect(await runCommand(['dict', 'sync', word, source], { settings })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/2 rules/),
  });

  const { revision } = (await one.call('GET', `/v1/dictionaries/${word}/history`)).body.history[0];
  for (const [method, path, body] of [
    ['PATCH', `/v1/dictionaries/${word}`, { add: ['drat'] }],
    ['POST', `/v1/dictionaries/${word}/rollback`, { revision }],
    ['DELETE', `/v1/dictionaries/${word}`],
    ['PUT', `/v1/sanctions/${word}`, { kind: 'mute', duration: '1m' }],
    ['DELETE', `/v1/sanctions/${word}`],
    ['DELETE', `/v1/users/${word}`],
    ...['audit/export', 'terms', 'proposals', 'stats'].map((name) => ['GET', `/v1/${name}`]),
  ]) {
    const answer = await one.call(method, path, body);
    expect(answer.status, `${method} ${path}: ${JSON.stringify(answer.body)}`).toBeLessThan(300);
  }
  await fleet.verify();
}

async function replyTo(gateway, sub) {
  const player = await connectWs(gateway, await tokenFor('player', { sub }));
  const reply = await player.request({ type: 'publish', room: 'quiet', text: 'hello' });
  player.close();
  return reply;
}

/** Kills a primary that has taken cases, and a mute of the user `lost`, which its replica has not. */
async function loseWrites(fleet, primary, replica) {
  await holdBack(replica);
  await fleet.gateways[0].call('PUT', '/v1/sanctions/lost', { kind: 'mute', duration: '1h' });
  expect(await replyTo(fleet.gateways[0], 'lost')).toMatchObject({ code: 'muted' });
  const queued = async () => (await fleet.gateways[0].call('GET', '/v1/cases/summary')).body.waiting;
  const goal = (await queued()) + 10;
  await until('the primary is ahead', async () => (await queued()) > goal);
  await primary.kill();
}

/** A gateway whose probes go unheard replaces all of its subscriptions, those on the primaries that are well too. */
async function untilSubscribersSettle({ admin }) {
  const heard = new Map();
  const listener = admin.duplicate().on('error', () => {});
  listener.on('smessage', (channel) => heard.set(channel, (heard.get(channel) ?? 0) + 1));
  await until('both gateways hear their probes', async () => {
    const channels = await admin.pubsub('SHARDCHANNELS', '*:probe:*');
    for (const channel of channels) {
      await listener.ssubscribe(channel);
      if ((await admin.pubsub('SHARDNUMSUB', channel))[1] < 2) heard.delete(channel);
    }
    return channels.filter((channel) => heard.get(channel) >= 2).length === 2;
  }).finally(() => listener.disconnect());
}

const expectNoRefusal = async ({ admin }) => expect(await admin.acl('LOG')).toEqual([]);

describe('one server, with TLS and the least ACL', { timeout }, () => {
  const keep = keeper();
  let redis;
  beforeAll(async () => {
    redis = await keep(startStandalone({ certificate: await makeCertificate(), acl }));
  }, timeout);

  test('everything works', async () => {
    const fleet = await keep(twoGatewaysOn(redis));
    await expectAllToWork(fleet, redis);
    await expectNoRefusal(redis.node);
    await fleet.stop();
  });

  test('a wrong password stops start-up, and is not printed', async () => {
    const redisUrl = redis.settings.redisUrl.replace(/:[^:]+@/, ':guessed@');
    const { message } = await keep(startGateway({ ...redis.settings, redisUrl })).catch((error) => error);
    expect(message).toMatch(/refused the user name or password/);
    expect(message).not.toMatch(/guessed/);
  });

  test('a certificate from an unknown authority is not trusted', async () => {
    const gateway = await keep(startGateway({ ...redis.settings, redisCaFile: undefined }));
    await untilLogged(gateway, /out of reach.*self.signed certificate/);
    expect((await gateway.call('GET', '/readyz')).status).toBe(503);
  });
});

describe('Sentinel, with TLS and passwords', { timeout }, () => {
  const keep = keeper();
  let redis;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startSentinel({ certificate: await makeCertificate() }));
    fleet = await keep(twoGatewaysOn(redis));
  }, timeout);

  test('everything works after a planned failover, in which the old primary goes on taking writes', async () => {
    await fleet.traffic.duringOutage(async () => {
      await redis.failOver();
      await redis.untilPrimaryIs(redis.nodes[1]);
      await redis.untilInSync(redis.nodes[0]);
    });
    await expectAllToWork(fleet, redis);
  });

  test('the primary dies ahead of its replica, and the cases that die with it are shipped again', async () => {
    const [replica, primary] = redis.nodes;
    await fleet.traffic.duringOutage(async () => {
      await loseWrites(fleet, primary, replica);
      await redis.untilPrimaryIs(replica);
    });
    await expectAllToWork(fleet, redis);
  });
});

describe('Cluster, with TLS and the least ACL', { timeout }, () => {
  const keep = keeper();
  let redis;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startCluster({ certificate: await makeCertificate(), acl }));
    fleet = await keep(twoGatewaysOn(redis));
  }, timeout);

  test('everything works, and each room is heard through the primary that owns it', async () => {
    await expectAllToWork(fleet, redis);
    const token = await tokenFor('server');
    const [sender, member] = await Promise.all(fleet.gateways.map((gateway) => connectWs(gateway, token)));
    const rooms = Array.from({ length: 20 }, (_, index) => `room-${index}`);
    const owners = new Set();
    for (const room of rooms) {
      await member.request({ type: 'join', room });
      await sender.request({ type: 'publish', room, text: 'hello' });
      const owner = await redis.ownerOf(channelOf(room));
      expect(await owner.admin.pubsub('SHARDCHANNELS', channelOf(room))).toHaveLength(1);
      owners.add(owner);
    }
    expect(owners.size).toBe(3);
    await expect.poll(() => member.pushes.map(({ room }) => room).sort()).toEqual(rooms.sort());
    for (const client of [sender, member]) client.close();
    for (const node of redis.primaries) await expectNoRefusal(node);
  });

  test("a room's slot moves to another primary", async () => {
    const owner = await redis.ownerOf(channelOf(ROOM));
    const heir = owner === redis.home ? redis.primaries.find((node) => node !== owner) : redis.home;
    await fleet.traffic.duringOutage(async () => {
      await redis.moveSlotOf(channelOf(ROOM), heir);
      await until(
        'both gateways follow it',
        async () => (await heir.admin.pubsub('SHARDNUMSUB', channelOf(ROOM)))[1] === 2,
      );
    });
    await fleet.verify();
  });

  test('the primary with the keys dies ahead of its replica, and the lost cases are shipped again', async () => {
    await fleet.traffic.duringOutage(async () => {
      await loseWrites(fleet, redis.home, redis.replica);
      await untilLogged(fleet.gateways[0], /Redis is out of reach/);
      await until('the replica takes over', async () => (await redis.replica.admin.role())[0] === 'master');
      await untilSubscribersSettle(redis.replica);
      for (const gateway of fleet.gateways)
        await until('it is found', async () => (await metricOf(gateway, 'hushgate_redis_up')) === 1);
    });
    await untilLogged(fleet.gateways[0], /Redis is back/);
    await expectAllToWork(fleet, redis);
  });
});
