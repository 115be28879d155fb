import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { findRedisServer } from '../../gateway/embedded-redis/find.ts';
import { spawnRedis } from '../../gateway/embedded-redis/process.ts';
import { startEmbeddedRedis } from '../../gateway/embedded-redis/server.ts';
import { installCommand } from '../../gateway/embedded-redis/system.ts';
import { packageFile } from '../../shared/package-file.ts';
import { startGateway, temporaryFolder } from '../harness/gateway.ts';

function connect(path: string) {
  const redis = new Redis({ path, maxRetriesPerRequest: null }).on('error', () => {});
  onTestFinished(() => redis.disconnect());
  return redis;
}

async function start(dataDir: string) {
  const warnings = [];
  const server = await startEmbeddedRedis({ dataDir, log: { info() {}, warn: (line) => warnings.push(line) } });
  onTestFinished(server.stop);
  return { ...server, warnings, redis: connect(server.url.replace('unix://', '')) };
}

/** Each living process with its parent. One that has ended but was never waited for does not count. */
function processes() {
  const rows = `${execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='])}`.trim().split('\n');
  const fields = rows.map((row) => row.trim().split(/\s+/)).filter(([, , state]) => !state.startsWith('Z'));
  return new Map(fields.map(([pid, parent]) => [Number(pid), Number(parent)]));
}
const childrenOf = (pid: number) => [...processes()].filter(([, parent]) => parent === pid).map(([child]) => child);
const living = (pids: number[]) => [...processes().keys()].filter((pid) => pids.includes(pid));

test('it is private and durable, even in a folder whose path is too long for a socket', async () => {
  const dataDir = join(temporaryFolder(), `my chat ${'x'.repeat(120)}`);
  const first = await start(dataDir);
  expect(await first.redis.info()).toMatch(/tcp_port:0\r.*maxmemory_policy:noeviction.*aof_enabled:1/s);
  const limit = Number((await first.redis.config('GET', 'maxmemory'))[1]);
  expect(limit).toBeGreaterThan(0);
  expect(limit).toBeLessThanOrEqual(totalmem() / 2);
  expect(statSync(join(dataDir, 'redis')).mode & 0o777).toBe(0o700);
  await first.redis.set('kept', 'yes');
  first.redis.disconnect();
  await first.stop();
  expect(await (await start(dataDir)).redis.get('kept')).toBe('yes');
});

test('it is started again when it dies', async () => {
  const { redis, warnings } = await start(temporaryFolder());
  await redis.set('kept', 'yes');
  process.kill(Number(/process_id:(\d+)/.exec(await redis.info('server'))[1]), 'SIGKILL');
  await expect.poll(() => warnings).toEqual([expect.stringContaining('killed by SIGKILL')]);
  expect(await redis.get('kept')).toBe('yes');
});

test('a server left over from a crash is replaced, and its data kept', async () => {
  const dataDir = temporaryFolder();
  const folder = join(dataDir, 'redis');
  mkdirSync(folder);
  const args = ['--port', '0', '--unixsocket', 'redis.sock', '--appendonly', 'yes'];
  const leftover = await spawnRedis(await findRedisServer(), args, folder);
  onTestFinished(() => leftover.stop());
  await connect(join(folder, 'redis.sock')).set('kept', 'yes');

  const { redis } = await start(dataDir);
  await leftover.exited;
  expect(await redis.get('kept')).toBe('yes');
});

test('data that cannot be loaded stops the start, in the words of Redis', async () => {
  const dataDir = temporaryFolder();
  mkdirSync(join(dataDir, 'redis'));
  writeFileSync(join(dataDir, 'redis/appendonly.aof'), 'not a log\r\n');
  await expect(start(dataDir)).rejects.toThrow(/^Redis could not start in .*Bad file format/);
});

test('kill -9 of the gateway ends its Redis too, and the next start has the dictionaries', async () => {
  const gateway = await startGateway({});
  await gateway.push('chat', { rules: ['darn'] });
  const children = childrenOf(gateway.pid);
  expect(children).not.toEqual([]);
  await gateway.kill();
  await expect.poll(() => living(children)).toEqual([]);

  const next = await gateway.startAgain();
  onTestFinished(async () => void (await next.stop()));
  expect((await next.call('GET', '/v1/dictionaries/chat')).body.rules).toEqual(['darn']);
});

test('Ctrl-C leaves no process behind', async () => {
  const args = ['serve', '--port', '0', '--builtin', 'none', '--threads', '1', '--data-dir', temporaryFolder()];
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('HUSHGATE_')));
  // A terminal signals the whole foreground group.
  const child = spawn(process.execPath, [packageFile('dist/gateway/cli/main.js'), ...args], { env, detached: true });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  await expect.poll(() => output, { timeout: 50_000 }).toContain('Listening');
  const children = childrenOf(child.pid);
  expect(children).not.toEqual([]);

  process.kill(-child.pid, 'SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  await expect.poll(() => living(children)).toEqual([]);
});

test('a server on PATH comes first', async () => {
  const PATH = temporaryFolder();
  writeFileSync(join(PATH, 'valkey-server'), '#!/bin/sh\n', { mode: 0o755 });
  expect(await findRedisServer({ env: { PATH } })).toMatchObject({ command: 'valkey-server' });
});

test('with none to find or fetch, the error gives the command that installs one', async () => {
  const env = { PATH: temporaryFolder(), XDG_CACHE_HOME: temporaryFolder() };
  await expect(findRedisServer({ env })).rejects.toThrow(
    /^Redis is not on PATH.*install it with ".*HUSHGATE_REDIS_URL/,
  );
  expect(installCommand({ release: 'darwin-rolling', family: ['darwin'] })).toBe('brew install redis');
  expect(installCommand({ release: 'rocky-9', family: ['rocky', 'rhel', 'fedora'] })).toBe('sudo dnf install redis');
});
