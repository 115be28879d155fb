import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { binOf } from '../../scripts/run.js';
import { temporaryFolder } from '../harness/gateway.ts';
import { env, ROOT, run } from './user-shell.ts';

async function tarball() {
  const folder = temporaryFolder();
  await run(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

/** Prints the URL of each module as it is loaded. */
const TRACE = `
  import { register } from 'node:module';
  register('data:text/javascript,' + encodeURIComponent(\`
    import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(1, url + '\\\\n'), next(url, context));\`));`;

const CONSUMER = `
  import { builtinDictionaries, createFilter, type Hit } from 'hushgate';
  import { createClient, type Verdict } from 'hushgate/client';
  import { startGateway } from 'hushgate/server';
  export const url: string = (await startGateway({ port: 0, authTimeout: '5s' })).url;
  // @ts-expect-error There is no such setting.
  startGateway({ prot: 0 });
  const filter = createFilter([{ name: 'chat', rules: ['darn'] }, ...builtinDictionaries()]);
  export const hits: readonly Hit[] = filter.check('darn').hits;
  export const verdict: Promise<Verdict> = createClient({ url: '', token: '' }).moderate('darn');
  // @ts-expect-error A rule is no number.
  createFilter([{ name: 'chat', rules: [1] }]);
  // @ts-expect-error A URL is no number.
  createClient({ url: 1, token: '' });`;

describe.each([
  ["npm pack's tarball", tarball],
  ['a git URL', async () => `git+file://${ROOT}#${await run(ROOT, 'git', 'rev-parse', 'HEAD')}`],
])('installed into an empty folder from %s', (_, locate) => {
  const folder = temporaryFolder();
  beforeAll(async () => {
    writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
    await run(
      folder,
      'npm',
      'install',
      '--engine-strict',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      await locate(),
    );
  }, 600_000);

  test('npx hushgate serve moderates with the built-in dictionaries, and has its console', async () => {
    const args = ['--no', 'hushgate', 'serve', '--port', '0', '--threads', '2'];
    const child = spawn('npx', args, { cwd: folder, env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
    const closed = once(child, 'close');
    onTestFinished(async () => {
      process.kill(-child.pid, 'SIGINT');
      await closed;
    });
    const logs = [];
    createInterface(child.stdout).on('line', (line) => logs.push(JSON.parse(line)));
    await expect.poll(() => logs.map(({ msg }) => msg), { timeout: 100_000 }).toContain('Listening');
    const { url } = logs.find(({ msg }) => msg === 'Listening');

    const hushgate = (...words: string[]) => run(folder, 'npx', '--no', 'hushgate', ...words);
    const headers = {
      authorization: `Bearer ${await hushgate('token', '--role', 'ops', '--sub', 'test')}`,
      'content-type': 'application/json',
    };
    const call = async (path: string, body?: object) =>
      (await fetch(url + path, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) })).json();
    expect(await call('/v1/moderate', { text: 'oh shit, 傻逼' })).toMatchObject({ text: 'oh ****, **' });
    await expect.poll(async () => (await call('/v1/status')).queue.waiting).toBe(1);

    writeFileSync(join(folder, 'words.csv'), 'term,action\ndarn,block');
    await hushgate('dict', 'push', 'chat', 'words.csv', '--url', url);
    expect(await call('/v1/moderate', { text: 'darn' })).toMatchObject({ action: 'block' });

    expect(await (await fetch(url)).text()).toContain('main.js');
    expect((await fetch(`${url}/console/main.js`)).status).toBe(200);
  }, 180_000);

  test.each([
    ['hushgate', 'createFilter'],
    ['hushgate/client', 'createClient'],
  ])('%s loads no server code', async (entry, name) => {
    const script = `${TRACE} console.log(typeof (await import('${entry}')).${name});`;
    const lines = (await run(folder, process.execPath, '--input-type=module', '--eval', script)).split('\n');
    expect(lines.at(-1)).toBe('function');
    expect(lines).toContainEqual(expect.stringContaining('/hushgate/dist/shared/errors.js'));
    const server =
      /\/dist\/(gateway|workers)\/|node_modules\/(fastify|ioredis|bullmq|pino|socket\.io|mysql2|jose)\/|^node:(https?|net)$/;
    expect(lines.filter((line) => server.test(line))).toEqual([]);
  });

  test('every entry point can be required', async () => {
    const script = `const entries = ['hushgate', 'hushgate/client', 'hushgate/server', 'hushgate/package.json'];
      console.log(Object.keys(Object.assign({}, ...entries.map(require))).join());`;
    const names = (await run(folder, process.execPath, '--input-type=commonjs', '--eval', script)).split(',');
    expect(names).toEqual(expect.arrayContaining(['createFilter', 'createClient', 'startGateway', 'version']));
  });

  test('the entry points have types that stand alone', async () => {
    writeFileSync(join(folder, 'consumer.ts'), CONSUMER);
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', 'consumer.ts'];
    expect(await run(folder, process.execPath, binOf('typescript', 'tsc'), ...flags)).toBe('');
  });
});
