import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import { key } from '../../shared/redis/connection.ts';
import { startGateway, type TestGateway, temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { ada, logged, maskedBy, openStore, verdictOf, withClient } from './parts.ts';

/** A Redis and gateways that run "darn" at revision 2, all stopped when the test ends. */
async function fleet({ onTestFinished }, { size = 1, settings = {}, options = {} } = {}) {
  const redis = await startRedis();
  const started: TestGateway[] = [];
  const keep = (gateway: TestGateway) => started[started.push(gateway) - 1];
  const add = async (more = {}) => keep(await startGateway({ redisUrl: redis.url, ...settings, ...more }, options));
  onTestFinished(async () => {
    await Promise.all(started.map((gateway) => gateway.kill()));
    await redis.kill();
  });
  const gateways = await Promise.all(Array.from({ length: size }, () => add()));
  await gateways[0].push('chat', { rules: ['darn'] });
  const restart = async (gateway: TestGateway, meanwhile = () => {}) => {
    await gateway.kill();
    meanwhile();
    return keep(await gateway.startAgain({ port: 0 }));
  };
  return { redis, gateways, add, restart };
}

const statusOf = async (gateway: TestGateway) => (await gateway.call('GET', '/v1/status')).body;
const patch = async (gateway: TestGateway, body, query = '') =>
  (await gateway.call('PATCH', `/v1/dictionaries/chat?wait=true${query}`, body)).body;

/** Gives a function that puts the dictionaries in Redis back as they are now. */
async function backUp(url: string) {
  const keysIn = async (client) =>
    (await client.keys(key('dictionaries', '*'))).filter((name) => !name.endsWith('gateways'));
  const dumps = await withClient(url, async (client) =>
    Promise.all((await keysIn(client)).map(async (name) => [name, await client.dumpBuffer(name)])),
  );
  return () =>
    withClient(url, async (client) => {
      const transaction = client.multi().del(await keysIn(client));
      for (const [name, dump] of dumps) transaction.restore(name, 0, dump);
      await transaction.exec();
    });
}

describe('Redis', { timeout: 120_000 }, () => {
  test('a gateway that misses the publish is current within 5 s', async (context) => {
    const { redis, gateways } = await fleet(context);
    const mute = ['SETUSER', 'mute', 'on', '>pw', '~*', '+@all', '-publish'];
    await withClient(redis.url, (client) => client.call('ACL', ...mute));
    const writer = await openStore(redis.url.replace('//', '//mute:pw@'));
    await editDictionary(writer.store, 'chat', { add: ['heck'] }, ada);
    await expect.poll(() => maskedBy(gateways[0], 'heck'), { timeout: 5000 }).toBe('****');
    expect(JSON.stringify(await withClient(redis.url, (client) => client.call('ACL', 'LOG')))).toContain('publish');
    writer.redis.disconnect();
  });

  test('comes back empty: the gateways keep their dictionaries, say so, and write them back', async (context) => {
    const { redis, gateways, add } = await fleet(context, { size: 2 });
    await patch(gateways[0], { add: ['heck'] });
    await redis.restart({ empty: true });
    await expect
      .poll(async () => {
        for (const gateway of gateways) expect(await maskedBy(gateway, 'darn heck')).toBe('**** ****');
        return (await gateways[1].call('GET', '/v1/dictionaries/chat')).body.rules;
      })
      .toEqual(['darn', 'heck']);
    expect(gateways.flatMap((gateway) => logged(gateway, /Redis has lost the dictionaries/))[0].level).toBe(50);
    expect(await verdictOf(await add({ builtin: 'en' }), 'heck')).toMatchObject({ text: '****', revision: 3 });

    // A push that comes before they have had time to loses nothing either.
    await withClient(redis.url, (client) => client.flushall());
    expect(await gateways[0].push('more', { rules: ['drat'] })).toBe(4);
    expect(await maskedBy(gateways[0], 'darn heck drat')).toBe('**** **** ****');
  });

  test('comes back older: the gateways hold on until an operator settles it', async (context) => {
    const { redis, gateways, add, restart } = await fleet(context);
    const [gateway] = gateways;
    const restore = await backUp(redis.url);
    const fallBack = async () => {
      await restore();
      await expect.poll(async () => (await statusOf(gateway)).warnings.join()).toContain('hushgate dict recover');
    };
    await patch(gateway, { add: ['heck'] });
    await fallBack();
    await expect.poll(() => logged(gateway, /Redis holds older dictionaries/)).toMatchObject([{ level: 50 }]);
    expect(await verdictOf(gateway, 'darn heck')).toMatchObject({ text: '**** ****', revision: 3 });

    const newcomer = await add();
    expect((await patch(newcomer, { add: ['drat'] })).error).toMatchObject({
      code: 'conflict',
      message: expect.stringContaining(gateway.url),
    });
    expect((await gateway.command(['dict', 'recover'])).stdout).toBe('Recovered: revision 3, live on 2 gateways.\n');
    expect(await maskedBy(newcomer, 'darn heck')).toBe('**** ****');

    await fallBack();
    expect(await patch(gateway, { add: ['drat'] })).toMatchObject({
      revision: 4,
      rules: 3,
      warnings: [expect.stringContaining('revision 3 was restored first')],
    });

    // With no gateway there to object, the older Redis takes a change of its own.
    await Promise.all([gateway.stop(), newcomer.stop()]);
    await restore();
    const writer = await openStore(redis.url);
    await editDictionary(writer.store, 'chat', { add: ['egad'] }, ada);
    writer.redis.disconnect();
    const returned = await restart(gateway);
    expect((await patch(returned, { add: ['x'] })).error.message).toContain('each have changes that the other lacks');
    await returned.call('POST', '/v1/recovery?wait=true', { from: 'redis' });
    expect(await verdictOf(returned, 'darn heck egad')).toMatchObject({ text: '**** heck ****', revision: 5 });
    expect((await statusOf(returned)).warnings).toEqual([]);
  });

  test('is absent at first: the gateway is not ready, and becomes so by itself', async (context) => {
    const redis = await startRedis();
    await redis.stop();
    const gateway = await startGateway({ redisUrl: redis.url });
    context.onTestFinished(() => Promise.all([gateway.discard(), redis.kill()]));
    expect((await verdictOf(gateway, 'hello')).error.code).toBe('unavailable');
    expect((await gateway.call('PUT', '/v1/dictionaries/chat', 'darn')).status).toBe(503);
    await redis.start();
    await expect.poll(async () => (await gateway.call('GET', '/readyz')).status).toBe(200);
  });
});

describe('the cache', { timeout: 120_000 }, () => {
  test('starts a gateway with Redis down, and is rebuilt when damaged', async (context) => {
    const { redis, gateways, restart } = await fleet(context);
    let [gateway] = gateways;
    const folder = join(gateway.dataDir, 'dictionaries');
    const damage = (pattern: RegExp) => () => {
      for (const name of readdirSync(folder).filter((each) => pattern.test(each))) {
        writeFileSync(join(folder, name), readFileSync(join(folder, name)).subarray(0, -9));
      }
    };
    const expectWhole = async () =>
      expect(await verdictOf(gateway, 'darn heck')).toMatchObject({ text: '**** ****', revision: 3 });
    await patch(gateway, { add: ['heck'] });

    gateway = await restart(gateway, damage(/blob|tables/));
    await expectWhole();

    // With good tables it starts first, and mends the blobs afterwards.
    const sizes = () =>
      readdirSync(folder).map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size);
    const whole = sizes();
    gateway = await restart(gateway, damage(/blob/));
    await expectWhole();
    await expect.poll(sizes).toEqual(whole);
    await redis.kill();

    gateway = await restart(gateway, damage(/tables/));
    await expectWhole();
    expect(logged(gateway, /rebuilding/)).toHaveLength(1);

    gateway = await restart(gateway);
    await expectWhole();
    expect(logged(gateway, /are live/)).toMatchObject([{ compiled: false }]);
    expect(await statusOf(gateway)).toMatchObject({ revision: null, gateways: [{ revision: 3 }] });
    expect((await patch(gateway, { add: ['x'] })).error.code).toBe('unavailable');
  });

  test('that cannot be written holds no change back, and shows in the status', async (context) => {
    const [gateway] = (await fleet(context)).gateways;
    const folder = join(gateway.dataDir, 'dictionaries');
    rmSync(folder, { recursive: true });
    writeFileSync(folder, 'in the way');
    await gateway.push('chat', { rules: ['heck'] });
    expect(await maskedBy(gateway, 'darn heck')).toBe('darn ****');
    expect((await statusOf(gateway)).warnings).toEqual([expect.stringContaining('are not cached')]);
    rmSync(folder);
    await patch(gateway, { add: ['drat'] });
    expect((await statusOf(gateway)).warnings).toEqual([]);
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(['head', 'tables']));
  });
});

describe('a gateway that lags', { timeout: 120_000 }, () => {
  test.for([
    ['crash', /a planted crash/],
    ['hang', /did not finish in/],
  ])('through a compile %s keeps moderating, is named, and catches up', async ([fault, cause], context) => {
    const file = join(temporaryFolder(), 'fault');
    const options = {
      nodeArgs: ['--import', new URL('faulty-compile.js', import.meta.url).href],
      env: { FAULT_FILE: file },
    };
    const [gateway] = (await fleet(context, { options, settings: fault === 'hang' ? { compileTimeout: '6s' } : {} }))
      .gateways;
    writeFileSync(file, fault);

    const { code, stderr } = await gateway.command(['dict', 'add', 'chat', 'heck', '--timeout', '200ms']);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/revision 3 is stored, but not yet live on \w+ .* at revision 2/),
    ]);
    await expect.poll(async () => (await statusOf(gateway)).warnings.join()).toMatch(cause);
    expect(await verdictOf(gateway, 'darn heck')).toMatchObject({ text: '**** heck', revision: 2 });

    rmSync(file);
    await expect.poll(() => maskedBy(gateway, 'heck'), { timeout: 60_000 }).toBe('****');
    await expect.poll(async () => (await statusOf(gateway)).warnings).toEqual([]);
  });

  test('because it is frozen is named, drops out of the fleet, and catches up when it thaws', async (context) => {
    const [gateway, frozen] = (await fleet(context, { size: 2 })).gateways;
    await expect.poll(async () => (await statusOf(gateway)).gateways.map(({ url }) => url)).toContain(frozen.url);
    process.kill(frozen.pid, 'SIGSTOP');
    const named = [{ url: frozen.url, revision: 2 }];
    expect(await patch(gateway, { add: ['heck'] })).toMatchObject({
      live: true,
      gateways: 1,
      lagging: [],
      silent: named,
    });
    process.kill(frozen.pid, 'SIGCONT');
    await expect.poll(() => maskedBy(frozen, 'heck')).toBe('****');
    await frozen.stop();
    expect((await statusOf(gateway)).gateways).toHaveLength(1);
  });
});
