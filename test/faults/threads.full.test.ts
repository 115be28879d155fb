import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { forbid, keeper, metricOf, startFleet, timeout, untilLogged, untilMasked } from './fleet.ts';
import { until } from './traffic.ts';

describe('under traffic', { timeout }, () => {
  const keep = keeper();
  const cues = temporaryFolder();
  const cue = (name) => writeFileSync(join(cues, name), '');
  let fleet;
  let gateway;
  beforeAll(async () => {
    const { url: redisUrl } = await keep(startRedis());
    const faulty = {
      nodeArgs: ['--import', new URL('faulty-threads.js', import.meta.url).href],
      env: { FAULT_CUES: cues },
    };
    fleet = await keep(startFleet([{ redisUrl, threads: 2, threadTimeout: '5s', compileTimeout: '10s' }], faulty));
    [gateway] = fleet.gateways;
  }, timeout);

  test('a matching thread crashes, another hangs, and no sender gets an error', async () => {
    for (const fault of ['crash', 'hang']) {
      const replaced = await metricOf(gateway, 'hushgate_threads_replaced_total');
      cue(`matching.${fault}`);
      await until(
        'it is replaced',
        async () => (await metricOf(gateway, 'hushgate_threads_replaced_total')) > replaced,
      );
      await fleet.traffic.flows();
    }
    await untilLogged(gateway, /Replacing a matching thread: it stopped answering/);
    await fleet.verify();
  });

  test('the compile thread crashes, then hangs, and each dictionary goes live all the same', async () => {
    for (const [fault, word, cause] of [
      ['crash', 'drat', 'crashed on cue'],
      ['hang', 'heck', 'it did not finish'],
    ]) {
      cue(`compile.${fault}`);
      await forbid(gateway, word);
      await fleet.traffic.flows();
      await untilLogged(gateway, new RegExp(`Replacing the compile thread: ${cause}`));
      await untilMasked([gateway], word);
    }
    await fleet.verify();
  });

  test("the shipper's thread exits, then crashes, and so does an upload's, which changes nothing", async () => {
    const start = performance.now();
    cue('shipping.exit');
    await untilLogged(gateway, /Shipping hits again/);
    expect(performance.now() - start, 'not left to the time-out').toBeLessThan(25_000);
    cue('shipping.crash');
    await untilLogged(gateway, /The shipper's thread failed: crashed on cue/);

    const revision = await metricOf(gateway, 'hushgate_revision');
    cue('write.crash');
    expect((await gateway.call('PUT', '/v1/dictionaries/chat', { rules: ['hello'] })).status).toBe(503);
    expect(await gateway.push('more', { rules: ['drat'] })).toBe(revision + 1);
    await fleet.verify();
  });
});
