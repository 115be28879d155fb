import { once } from 'node:events';
import { appendFileSync, readdirSync } from 'node:fs';
import { connect as connectTcp, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../harness/gateway.ts';
import { connect, moderate, moderator, numbered, ownFleet, pushesOf, shipped, textsOf } from './fleet.ts';

const hitsOf = async (gateway) => (await gateway.call('GET', '/v1/terms?sort=hits')).body.terms[0].hits;

test('hits arrive once through kill -9 under load, an outage, and a torn tail', async () => {
  const { gateways, server, queue } = await ownFleet();
  const acknowledged = [];
  async function sendAndKill(stem: string, killAfter: number) {
    const client = await connect(gateways[0]);
    for (const text of numbered(stem, 3000))
      client
        .request({ type: 'moderate', id: text, text })
        .then(({ type, id }) => type === 'verdict' && acknowledged.push(id));
    await expect.poll(() => acknowledged.length, { interval: 1 }).toBeGreaterThan(killAfter);
    await gateways[0].kill();
    await client.closed;
  }

  await sendAndKill('darn up', 1000);
  await server.kill();
  gateways[0] = await gateways[0].startAgain();
  await sendAndKill('darn down', acknowledged.length + 1000);
  const folder = join(gateways[0].dataDir, 'journal');
  appendFileSync(join(folder, readdirSync(folder).sort().at(-1)), '0badc0de\t{"schema":1,"mess');
  gateways[0] = await gateways[0].startAgain();
  await moderate(gateways[0], ['darn last']);
  await server.start();
  await shipped(gateways[0]);

  const queued = (await queue.getPrioritized()).map(({ data }) => data.text);
  const distinct = new Set(queued);
  expect([...acknowledged, 'darn last'].filter((text) => !distinct.has(text))).toEqual([]);
  expect([queued.length, await hitsOf(gateways[0])]).toEqual([distinct.size, distinct.size]);
  await expect
    .poll(() => gateways[0].logs)
    .toContainEqual(expect.objectContaining({ msg: 'Skipped torn or damaged journal lines' }));
});

test('when Redis takes no more, hits wait in the journal; when that is full, only they are refused', async () => {
  const {
    gateways: [gateway],
    redis,
    queue,
  } = await ownFleet({ maxJournalBytes: '16KiB', maxWaitingCases: 10, journalReplay: '200ms' });
  const client = await connect(gateway);
  const send = (text) => client.request({ type: 'moderate', text });
  const causes = () => gateway.logs.map(({ cause }) => cause).join();

  const mia = moderator(gateway);
  await send('vile');
  await shipped(gateway);
  await redis.config('SET', 'maxmemory', '1');
  // Moderators can still work, which is how a full Redis is relieved.
  expect((await mia.decide(await mia.claim(), 'remove')).status).toBe(200);
  expect((await gateway.call('DELETE', '/v1/users/ann')).status).toBe(200);
  let accepted = 0;
  while ((await send(`darn ${accepted}`)).type === 'verdict' && accepted < 1000) accepted++;
  expect(accepted).toBeGreaterThan(20);
  expect(await send('darn once more')).toMatchObject({
    code: 'unavailable',
    message: expect.stringContaining('16384 bytes'),
  });
  expect(await send('clean')).toMatchObject({ action: 'allow' });
  await expect.poll(causes).toContain('OOM');

  await redis.config('SET', 'maxmemory', '0');
  await expect.poll(() => queue.getPrioritizedCount()).toBeGreaterThanOrEqual(10);
  expect(await queue.getPrioritizedCount()).toBeLessThan(accepted);
  const seen = [];
  while (seen.length < accepted) {
    const claim = await mia.claim();
    seen.push(claim.case.text);
    await mia.decide(claim, 'confirm');
  }
  expect(seen).toEqual(numbered('darn', accepted));
  await expect.poll(() => readdirSync(join(gateway.dataDir, 'journal'))).toEqual([]);
  await expect.poll(() => redis.keys('*:shipped:*')).toEqual([]);
  expect(await send('darn again')).toMatchObject({ action: 'mask' });
});

test('a stop ships the journal, and a start without Redis remembers who is muted', async () => {
  const { gateways, server, queue } = await ownFleet();
  await moderator(gateways[0]).call('PUT', '/v1/sanctions/ann', { kind: 'mute', duration: '1h' });
  await moderate(gateways[0], numbered('darn', 1000));
  expect(await gateways[0].stop()).toBe(0);
  expect(await queue.getPrioritizedCount()).toBe(1000);

  await server.stop();
  gateways[0] = await gateways[0].startAgain();
  const client = await connect(gateways[0]);
  expect(await client.request({ type: 'moderate', user: 'ann', text: 'hi' })).toMatchObject({ code: 'muted' });
  expect((await gateways[0].call('POST', '/v1/cases/claim')).status).toBe(503);
  expect((await gateways[0].call('GET', '/v1/audit/export')).status).toBe(503);
  await server.start();
});

/** Stands between a gateway and Redis. `onData` may take a chunk over, and is given the way to pass it on. */
async function startProxy(port: number, onData) {
  const sockets = new Set();
  const proxy = createServer((near) => {
    const far = connectTcp(port, '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    far.on('data', (chunk) => near.write(chunk)).on('close', () => near.destroy());
    near.on('data', (chunk) => onData(chunk, () => far.write(chunk)));
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => cut(proxy.close()));
  return { url: `redis://127.0.0.1:${proxy.address().port}`, cut };
}

test('a gateway that is killed mid-decision leaves it done once, or not at all; one that is cut off catches up', async () => {
  const { gateways, server } = await ownFleet();
  const [survivor] = gateways;
  let [doomed, swallowing] = [undefined, false];
  const proxy = await startProxy(server.port, async (chunk, pass) => {
    if (!chunk.includes('dies')) return swallowing || pass();
    await doomed.kill();
    if (chunk.includes('dies after')) pass();
  });
  const member = await connect(survivor, 'lobby');
  const mia = moderator(survivor);
  for (const text of ['scam 0', 'scam 1', 'scam 2'])
    await member.request({ type: 'publish', room: 'lobby', user: 'ann', text });
  // This also leaves the deciding script in Redis, so that the one command below is the whole decision.
  await mia.decide(await mia.claim(), 'confirm');
  const claim = await mia.claim();

  for (const note of ['dies before Redis has it', 'dies after Redis has it']) {
    expect((await mia.get(`/v1/cases/${claim.case.id}`)).state).toBe('claimed');
    doomed = await startGateway({ redisUrl: proxy.url });
    gateways.push(doomed);
    const sanction = { kind: 'mute', duration: '1h' };
    await expect(moderator(doomed).decide(claim, 'dismiss', { note, sanction })).rejects.toThrow('fetch failed');
  }
  expect(await member.nextPush()).toMatchObject({ type: 'message', text: 'scam 1' });
  expect((await mia.decide(claim, 'dismiss')).status).toBe(409);
  expect(await member.request({ type: 'moderate', user: 'ann', text: 'hi' })).toMatchObject({ code: 'muted' });

  const lagging = await doomed.startAgain();
  gateways.push(lagging);
  const farMember = await connect(lagging, 'lobby');
  swallowing = true;
  await mia.decide(await mia.claim(), 'dismiss');
  swallowing = false;
  proxy.cut();
  await farMember.nextPush();
  expect(textsOf(await pushesOf(lagging, farMember))).toEqual(['scam 2']);
  expect(textsOf(await pushesOf(survivor, member))).toEqual(['scam 1', 'scam 2']);
});
