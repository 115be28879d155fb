/** The release knows no policy, but shares the store in which one is kept. */
import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { buildRelease, hasHistory } from './release.ts';

const POLICY = { extends: 'community' };

test.skipIf(!hasHistory)(
  "a policy lasts through the release's writes, its recovery and its upgrade",
  { timeout: 300_000 },
  async () => {
    const { main } = await buildRelease();
    const redis = await startRedis();
    const gateways = [];
    onTestFinished(async () => {
      await Promise.all(gateways.map((gateway) => gateway.kill()));
      await redis.stop();
    });
    async function start(settings = {}, options = {}) {
      gateways.push(await startGateway({ redisUrl: redis.url, ...settings }, options));
      return gateways.at(-1);
    }
    const actionOn = async (gateway) =>
      (await gateway.call('POST', '/v1/moderate', { text: '@a '.repeat(9) })).body.action;
    const stored = async () => (await current.call('GET', '/v1/policy')).body;
    const released = await start({}, { main });
    const current = await start();

    await current.call('PUT', '/v1/policy?wait=true', POLICY);
    await released.push('chat', { rules: ['darn'] });
    expect([await actionOn(released), await actionOn(current), await stored()]).toEqual(['allow', 'block', POLICY]);

    // The current gateway is paused, so it is the release that refills the empty Redis.
    process.kill(current.pid, 'SIGSTOP');
    await redis.restart({ empty: true });
    await expect.poll(async () => (await released.call('GET', '/v1/dictionaries/chat')).status).toBe(200);
    process.kill(current.pid, 'SIGCONT');
    await expect.poll(stored).toEqual(POLICY);
    expect(await actionOn(current)).toBe('block');

    // The release's cache is now up to date in all but the policy.
    await released.push('more', { rules: ['heck'] });
    await released.stop();
    expect(await actionOn(await start({ dataDir: released.dataDir }))).toBe('block');
  },
);
