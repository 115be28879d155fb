import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { tokenFor } from '../harness/gateway.ts';
import { useGateway } from './setup.ts';

const gateway = useGateway();
const node = (...args: string[]) =>
  promisify(execFile)(process.execPath, args, { cwd: dirname(packageFile('package.json')) });

test('in Node it imports ws and nothing else, survives a listener that throws, and lets the process end', async () => {
  const hook = `import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(2, url + '\\n'), next(url, context));`;
  const script = `
    (await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    const { createClient } = await import('hushgate/client');
    process.on('uncaughtException', ({ message }) => console.log(message));
    const client = createClient({ url: '${gateway.url}', token: () => '${await tokenFor('server')}' });
    client.on('message', () => { throw new Error('thrown'); });
    await client.join('a');
    console.log((await client.publish('a', 'darn')).text);
    await client.close();`;
  const { stdout, stderr } = await node('--input-type=module', '--eval', script);
  expect(stdout).toBe('thrown\n****\n');
  const loaded = stderr.trim().split('\n');
  expect(loaded.some((url) => url.endsWith('/dist/shared/client/index.js'))).toBe(true);
  expect(
    loaded.filter((url) => !/\/dist\/shared\/(client\/|claims|errors|fields|protocol)|\/node_modules\/ws\//.test(url)),
  ).toEqual([]);
});

test('its types fit a strict program, and Socket.IO', async () => {
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node';
  const { stdout } = await node('node_modules/typescript/bin/tsc', ...flags.split(' '), 'test/client/typed.ts').catch(
    (error) => ({ stdout: `${error.stdout}${error.message}` }),
  );
  expect(stdout).toBe('');
});
