/** Runs the sample configuration in Debian's nginx. Only its addresses and its certificate are replaced. */
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { makeCertificate } from '../harness/certificate.ts';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { runCommand, startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { freePort } from '../harness/redis.ts';
import { startProgram } from './host.ts';

let gateway;
let nginx;
let origin;
let certificate;
let ca;

const fetchText = async (path: string) => {
  const headers = { authorization: `Bearer ${await tokenFor('ops')}` };
  return text(await new Promise((resolve, reject) => get(origin + path, { ca, headers }, resolve).on('error', reject)));
};

beforeAll(async () => {
  [gateway, certificate] = await Promise.all([startGateway({ trustedProxies: '127.0.0.1' }), makeCertificate()]);
  ca = readFileSync(certificate.certFile);
  const [folder, port] = [temporaryFolder(), await freePort()];
  origin = `https://127.0.0.1:${port}`;
  const sample = readFileSync(packageFile('integrations/nginx/hushgate.conf'), 'utf8')
    .replace('127.0.0.1:7450', `127.0.0.1:${gateway.port}`)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(/\/etc\/ssl\/certs\/[^;]+/, certificate.certFile)
    .replace(/\/etc\/ssl\/private\/[^;]+/, certificate.keyFile);
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${folder};`);
  const file = join(folder, 'nginx.conf');
  writeFileSync(
    file,
    `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${paths.join(' ')} ${sample} }`,
  );
  nginx = startProgram('/usr/sbin/nginx', ['-e', 'stderr', '-c', file]);
  await vi.waitFor(
    async () => expect(await fetchText('/hushgate/readyz').then(() => 'up', nginx.output)).toBe('up'),
    20_000,
  );
});
afterAll(() => Promise.all([nginx?.stop(), gateway?.stop()]));

test('the command, ws and Socket.IO work through TLS and the prefix', async () => {
  const options = { settings: { url: `${origin}/hushgate` }, env: { NODE_EXTRA_CA_CERTS: certificate.certFile } };
  // This list is larger than the body that nginx takes by default.
  const input = ['darn', ...Array.from({ length: 30_000 }, (_, n) => `a-rather-long-term-with-the-number-${n}`)].join(
    '\n',
  );
  expect(await runCommand(['dict', 'push', 'chat', '-'], { ...options, input })).toMatchObject({ code: 0 });

  const token = await tokenFor('server');
  for (const client of [
    await connectWs({ wsUrl: `${origin.replace('https', 'wss')}/hushgate/ws` }, token, { ca }),
    await connectSocketIo({ url: origin }, token, { ca, path: '/hushgate/socket.io' }),
    await connectSocketIo({ url: origin }, token, { ca, path: '/hushgate/socket.io', transports: ['polling'] }),
  ]) {
    onTestFinished(client.close);
    expect(await client.request({ type: 'moderate', text: 'oh darn' })).toMatchObject({ text: 'oh ****' });
  }
});

test('the console, the OpenAPI document and escaped names keep their paths', async () => {
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await fetchText('/hushgate/'));
  const { pathname } = new URL(script, `${origin}/hushgate/`);
  expect(await fetchText(pathname)).toBe((await gateway.call('GET', '/console/main.js')).body);
  expect(JSON.parse(await fetchText('/hushgate/openapi.json')).servers[0].url).toMatch(/\/hushgate$/);
  expect(JSON.parse(await fetchText('/hushgate/v1/users/a%2Fb%20c'))).toMatchObject({ user: 'a/b c' });
  expect(JSON.parse(await fetchText('/hushgate/v1/cases?limit=0')).error.message).toContain('limit');
});
