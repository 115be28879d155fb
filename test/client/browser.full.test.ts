import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { findChromium } from '../harness/chromium.ts';
import { tokenFor } from '../harness/gateway.ts';
import { startRelay } from './relay.ts';
import { openClient, useGateway } from './setup.ts';

const gateway = useGateway();

const PAGE = `<!doctype html><link rel="icon" href="data:,"><ul></ul>
<script type="module">
  import { createClient } from '/shared/client/index.js';
  window.client = createClient({ url: location.hash.slice(1), token: () => fetch('/token').then((r) => r.text()) });
  client.on('message', ({ user, text }) =>
    document.querySelector('ul').append(Object.assign(document.createElement('li'), { textContent: user + ': ' + text })),
  );
</script>`;

test('Chromium runs the built client with no bundler: it chats, reconnects and loads no server code', async () => {
  const loaded = [];
  const site = createServer(async ({ url }, response) => {
    if (url === '/') return response.setHeader('content-type', 'text/html').end(PAGE);
    if (url === '/token') return response.end(await tokenFor('player', { sub: 'ann' }));
    loaded.push(url);
    response.setHeader('content-type', 'text/javascript').end(await readFile(packageFile(`dist${url}`)));
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  onTestFinished(() => void site.close());
  const relay = await startRelay(gateway);
  const browser = await chromium.launch({ executablePath: findChromium() });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));

  await page.goto(`http://127.0.0.1:${site.address().port}/#${relay.url}`);
  await page.evaluate('client.join("lobby")');
  expect(await page.evaluate('client.publish("lobby", "oh darn")')).toMatchObject({ action: 'mask' });
  expect(await page.evaluate('client.moderate("hi").catch((error) => error.code)')).toBe('forbidden');

  await page.evaluate('void (window.back = new Promise((resolve) => client.on("connect", resolve)))');
  relay.cut();
  await page.evaluate('back');
  await (await openClient(gateway)).publish('lobby', 'welcome back', { user: 'bo' });

  await expect.poll(() => page.locator('li').allTextContents()).toEqual(['ann: oh ****', 'bo: welcome back']);
  await page.evaluate('client.close()');
  expect(errors).toEqual([]);
  expect(loaded.filter((url) => !url.startsWith('/shared/client/')).sort()).toEqual([
    '/shared/errors.js',
    '/shared/fields.js',
    '/shared/protocol/claims.js',
    '/shared/protocol/frames.js',
  ]);
});
