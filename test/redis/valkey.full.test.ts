// The main path on Valkey, which `.ci/install-valkey` installs.
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { casesOf, decide, openClient } from '../client/setup.ts';
import { startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

/** Returns a folder whose only program is `valkey-server`. Valkey's one program does what its name says. */
function valkeyFolder() {
  const find = 'command -v valkey-check-rdb || { echo "Valkey is missing: run .ci/install-valkey" >&2; exit 1; }';
  const folder = temporaryFolder();
  symlinkSync(execFileSync('sh', ['-c', find], { encoding: 'utf8' }).trim(), join(folder, 'valkey-server'));
  return folder;
}

test('two gateways on Valkey share dictionaries, rooms, cases, decisions, sanctions and revocations', async () => {
  const valkey = await startRedis({ program: { command: join(valkeyFolder(), 'valkey-server'), env: process.env } });
  onTestFinished(valkey.kill);
  const inspector = new Redis(valkey.url);
  expect(await inspector.info('server').finally(() => inspector.disconnect())).toContain('valkey_version:');
  const [east, west] = await Promise.all([1, 2].map(() => startGateway({ redisUrl: valkey.url })));
  for (const gateway of [east, west]) onTestFinished(gateway.kill);

  await east.push('chat', { rules: ['darn', '笨蛋'] });
  const [sender, member] = [await openClient(west), await openClient(east)];
  await member.join('lobby');
  await member.subscribe('decisions');
  const { messageId } = await sender.publish('lobby', 'darn 笨蛋', { user: 'ann' });
  await expect.poll(member.texts).toEqual(['**** **']);
  await decide(east, 'ann', 'remove');
  await expect.poll(() => member.seen.retract).toMatchObject([{ messageId }]);

  const connection = { host: '127.0.0.1', port: valkey.port };
  const bot = new Worker('review', async () => ({ decision: 'dismiss' }), { prefix: '{hushgate}', connection });
  await sender.publish('lobby', 'darn socks', { user: 'bob' });
  await expect.poll(() => member.seen.decision).toMatchObject([{ decision: 'remove' }, { decision: 'dismiss' }]);
  await bot.close();

  expect((await east.call('PUT', '/v1/sanctions/ann', { kind: 'ban', duration: '1h' })).status).toBe(200);
  await expect.poll(() => sender.moderate('hi', { user: 'ann' }).catch(({ code }) => code)).toBe('muted');
  const token = await tokenFor('server', { sub: 'leaked' });
  await east.call('POST', '/v1/revocations', { token });
  await expect.poll(async () => (await west.call('POST', '/v1/check', { text: '' }, { token })).status).toBe(401);
  expect([...east.logs, ...west.logs].filter(({ level }) => level >= 40)).toEqual([]);
});

test('a valkey-server on PATH serves as the embedded Redis, and keeps its cases over a restart', async () => {
  const first = await startGateway({ builtin: 'en' }, { env: { PATH: valkeyFolder() } });
  onTestFinished(first.kill);
  await first.call('POST', '/v1/moderate', { text: 'oh shit', user: 'ann' });
  await expect.poll(() => casesOf(first, 'ann')).toHaveLength(1);
  expect(await first.stop()).toBe(0);
  const second = await first.startAgain();
  onTestFinished(second.stop);
  expect(await casesOf(second, 'ann')).toMatchObject([{ masked: 'oh ****' }]);
});
