import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { version } from '../../package.json';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { runCommand, startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { freePort, startRedis } from '../harness/redis.ts';

async function started(settings) {
  const gateway = await startGateway(settings);
  onTestFinished(gateway.stop);
  return gateway;
}

async function redisUrl(options?) {
  const redis = await startRedis(options);
  onTestFinished(redis.stop);
  return redis.url;
}

async function expectRefusal(settings, line) {
  const { code, stderr } = await runCommand(['serve'], {
    settings: { port: 0, dataDir: temporaryFolder(), ...settings },
  });
  expect({ code, lines: stderr.trimEnd().split('\n') }).toEqual({ code: 1, lines: [expect.stringMatching(line)] });
}

test('--version and --help', async () => {
  expect((await runCommand(['--version'])).stdout).toBe(`${version}\n`);
  const { stdout } = await runCommand(['--help']);
  for (const command of ['serve', 'token', 'check', 'dict']) expect(stdout).toMatch(new RegExp(`^  ${command} `, 'm'));
  expect((await runCommand(['serve', '--help'])).stdout).toMatch(/--max-frame-bytes[\s\S]*HUSHGATE_MAX_FRAME_BYTES/);
});

test('with nothing set, it makes a secret and runs its own Redis; the command finds both', async () => {
  const gateway = await started({ secret: undefined, builtin: undefined });
  expect(statSync(join(gateway.dataDir, 'secret')).mode & 0o777).toBe(0o600);
  const { stdout } = await runCommand(['token', '--role', 'server', '--sub', 'game'], {
    settings: { secret: undefined, dataDir: gateway.dataDir },
  });
  expect(stdout).toMatch(/^[\w-]+\.[\w-]+\.[\w-]+\n$/);
  expect((await gateway.call('POST', '/v1/moderate', { text: 'oh shit' }, { token: stdout.trim() })).body.text).toBe(
    'oh ****',
  );
  for (const probe of ['/healthz', '/readyz'])
    expect((await gateway.call('GET', probe, undefined, { token: null })).status).toBe(200);

  await expectRefusal({ dataDir: gateway.dataDir }, /^hushgate: .*data folder.*in use/);
});

test.each([
  [{ threads: 'many' }, /^hushgate: HUSHGATE_THREADS must be/],
  [{ redisUrl: 'localhost' }, /^hushgate: the Redis URL is not understood/],
  [{ tlsCertFile: 'cert.pem' }, /^hushgate: .*HUSHGATE_TLS_KEY_FILE/],
  [{ trustedProxies: 'my proxy' }, /^hushgate: HUSHGATE_TRUSTED_PROXIES/],
  [{ maskChar: '##' }, /^hushgate: HUSHGATE_MASK_CHAR/],
])('%j stops start-up with one line', expectRefusal);

test('a taken port stops start-up with one line', async () => {
  const port = await freePort();
  const squatter = createServer().listen(port, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  await expectRefusal({ port }, new RegExp(`^hushgate: port ${port} .*in use.*--port`));
});

test('a wrong Redis password stops start-up with one line', async () => {
  const url = await redisUrl({ args: ['--requirepass', 'right'] });
  await expectRefusal({ redisUrl: url.replace('//', '//:wrong@') }, /^hushgate: Redis .*refused.*password/);
});

test('warns of a Redis that would lose cases', async () => {
  const gateway = await started({
    redisUrl: await redisUrl({ args: ['--appendonly', 'no', '--maxmemory-policy', 'allkeys-lru'] }),
  });
  await expect.poll(gateway.output).toMatch(/allkeys-lru[\s\S]*appendonly yes/);
});

test('mask settings reach the threads', async () => {
  const gateway = await started({ redisUrl: await redisUrl(), maskStyle: 'keep-ends', maskChar: '#', skipLinks: true });
  await gateway.push('chat', { rules: ['darn'] });
  expect((await gateway.call('POST', '/v1/moderate', { text: 'darn https://example.com/darn' })).body.text).toBe(
    'd##n https://example.com/darn',
  );
});

test('SIGTERM fails the readiness probe first, then tells clients to come back', async () => {
  const gateway = await started({ redisUrl: await redisUrl(), drainDelay: '3s' });
  const token = await tokenFor('server');
  const clients = [await connectWs(gateway, token), await connectSocketIo(gateway, token)];
  const exited = gateway.stop();
  await expect.poll(async () => (await gateway.call('GET', '/readyz')).status).toBe(503);
  expect(await clients[0].request({ type: 'moderate', text: 'still served' })).toMatchObject({ action: 'allow' });
  for (const client of clients) expect(await client.closed).toEqual({ code: 1012, reason: 'restarting' });
  expect(await exited).toBe(0);
});
