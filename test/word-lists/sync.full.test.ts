import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { serve } from './reading.ts';

let server;
let redis;
let gateway;
const folder = temporaryFolder();

beforeAll(async () => {
  server = await startRedis();
  redis = new Redis(`${server.url}/1`);
  gateway = await startGateway({ redisUrl: server.url });
});
afterAll(async () => {
  redis.disconnect();
  await gateway.stop();
  await server.stop();
});

function file(name: string, content: string | object) {
  writeFileSync(join(folder, 'next'), typeof content === 'string' ? content : JSON.stringify(content));
  renameSync(join(folder, 'next'), join(folder, name));
  return join(folder, name);
}
const sync = (...args: string[]) => gateway.command(['dict', 'sync', ...args]);
async function stored(name: string) {
  const { body, headers } = await gateway.call('GET', `/v1/dictionaries/${name}`);
  return { ...body, etag: headers.get('etag') };
}

test('merges a file, a URL and a Redis set, and pushes only when the result changes', async () => {
  await redis.sadd('banned', 'twit', 'darn');
  const url = await serve((_, response) => response.end('term,action\ndarn,block\n笨蛋,mask'));
  const sources = [file('a.txt', 'darn\nheck\n'), `${url}/a.csv`, `${server.url}/1#banned`];

  expect(await sync('merged', ...sources)).toMatchObject({ code: 0, stdout: expect.stringMatching(/4 rules, live/) });
  const first = await stored('merged');
  expect(first.rules).toEqual([{ term: 'darn', action: 'block' }, 'heck', { term: '笨蛋', action: 'mask' }, 'twit']);
  expect((await gateway.call('POST', '/v1/moderate', { text: 'you twit' })).body.text).toBe('you ****');

  file('a.txt', '# reordered\nheck\ndarn\n');
  expect((await sync('merged', ...sources)).stdout).toMatch(/4 rules, unchanged/);
  expect(await stored('merged')).toEqual(first);

  await redis.srem('banned', 'twit');
  expect((await sync('merged', ...sources)).stdout).toMatch(/1 removed \(twit\)/);
});

test('a source that fails or is empty leaves the dictionary as it was', async () => {
  await gateway.push('kept', { rules: ['darn', 'heck'] });
  const before = await stored('kept');
  const url = await serve((_, response) => response.writeHead(503).end('busy'));
  const [good, empty] = [file('good.txt', 'darn'), file('empty.txt', '')];

  for (const [args, message] of [
    [[good, url], /^hushgate: http.*: the server answered 503/],
    [[good, `${server.url}/1#mistyped`], /missing or empty.*--allow-empty/],
    [[empty, '--allow-empty'], /force/],
  ]) {
    expect(await sync('kept', ...args)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  }
  expect(await stored('kept')).toEqual(before);

  await sync('kept', good, empty, '--allow-empty');
  expect((await stored('kept')).rules).toEqual(['darn']);
  await sync('kept', empty, '--force');
  expect((await stored('kept')).rules).toEqual([]);
});

test('a list keeps every setting; a JSON dictionary replaces them, but for allow phrases that it lacks', async () => {
  const settings = { defaults: { action: 'hold' }, rooms: ['kids'], allow: ['darn it'] };
  await gateway.push('settings', { ...settings, rules: ['darn'] });
  await sync('settings', file('list.txt', 'darn\nheck'));
  expect(await stored('settings')).toMatchObject({ ...settings, rules: ['darn', 'heck'] });
  await sync('settings', file('whole.json', { exempt: ['staff'], rules: ['darn'] }));
  const { etag, ...after } = await stored('settings');
  expect(after).toEqual({ name: 'settings', exempt: ['staff'], rules: ['darn'], allow: ['darn it'] });
});

test('--every follows the sources, outlives a failure, and undoes an edit made behind its back', async () => {
  const path = file('live.txt', 'darn');
  const args = [
    'dict',
    'sync',
    'live',
    path,
    '--every',
    '50ms',
    '--url',
    gateway.url,
    '--token',
    await tokenFor('ops'),
  ];
  const child = spawn(process.execPath, [packageFile('dist/gateway/cli/main.js'), ...args]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  const rules = async () => (await stored('live')).rules;

  await expect.poll(rules).toEqual(['darn']);
  rmSync(path);
  await expect.poll(() => errors).toContain('there is no such file');
  expect(await rules()).toEqual(['darn']);
  file('live.txt', 'heck');
  await expect.poll(rules).toEqual(['heck']);
  await gateway.call('PATCH', '/v1/dictionaries/live', { add: ['twit'] });
  await expect.poll(rules).toEqual(['heck']);

  expect((await gateway.call('GET', '/v1/dictionaries/live/history')).body.history).toHaveLength(4);
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
