import { expect, test } from 'vitest';
import { startGateway } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { logged, termsFrom, verdictOf } from './parts.ts';

test('2 million terms are pushed, served, edited without a compile, and loaded from the cache', async ({
  onTestFinished,
}) => {
  // This Redis drops a client whose command or reply is over 2 MB.
  const caps = ['--client-query-buffer-limit', '2mb', '--client-output-buffer-limit', 'normal 2mb 0 0'];
  const redis = await startRedis({ args: caps });
  let gateway = await startGateway({ redisUrl: redis.url, threads: 2, waitTimeout: '5m' });
  onTestFinished(() => Promise.all([gateway.kill(), redis.kill()]));
  const terms = termsFrom(0, 2_000_000);
  const [added] = termsFrom(2_000_000, 1);
  const sample = [terms[0], terms[1_234_567], terms[1_999_999], added];
  const found = async () => (await verdictOf(gateway, sample.join(' '))).hits.map(({ term }) => term);

  const { stdout, stderr } = await gateway.command(['dict', 'push', 'huge', '-'], terms.join('\n'));
  expect(stdout).toContain('2,000,000 rules, live on 1 gateway');
  expect(stderr).toMatch(/Uploading.*Checking and storing.*Compiling/s);
  expect(await found()).toEqual(sample.slice(0, 3));
  expect((await gateway.call('GET', '/v1/status')).body.gateways[0].tableBytes).toBeLessThan(150e6);

  await gateway.call('PATCH', '/v1/dictionaries/huge?wait=true', { add: [added], remove: [terms[0]] });
  expect(await found()).toEqual(sample.slice(1));
  expect(logged(gateway, /are live/).at(-1)).toMatchObject({ revision: 3, compiled: false });
  expect((await gateway.call('GET', `/v1/dictionaries/huge/rules?prefix=${sample[1]}`)).body.items).toEqual([
    sample[1],
  ]);

  await gateway.push('another', { rules: ['darn'] });
  await gateway.push('another', { rules: ['heck'] });
  const small = async () => (await verdictOf(gateway, 'darn heck')).text;
  expect([await small(), await found()]).toEqual(['darn ****', sample.slice(1)]);
  expect(logged(gateway, /are live/).at(-1)).toMatchObject({ revision: 5, compiled: false });

  await Promise.all([gateway.kill(), redis.kill()]);
  gateway = await gateway.startAgain({ port: 0 });
  expect([await small(), await found()]).toEqual(['darn ****', sample.slice(1)]);
  expect(logged(gateway, /are live/)).toMatchObject([{ revision: 5, compiled: false }]);
}, 400_000);
