import { beforeAll, describe, expect, test } from 'vitest';
import { tokenFor } from '../harness/gateway.ts';
import { button, seeCase, textOf, useConsole, violationsOf } from './browser.ts';

const world = useConsole();

test('the page and its files need no token, and come under a strict policy', async () => {
  const get = (path) => world.gateway.call('GET', path, undefined, { token: null });
  const { status, headers, body } = await get('/');
  expect(status).toBe(200);
  expect(headers.get('content-security-policy')).toContain("default-src 'none';script-src 'self';style-src 'self'");
  const files = [...body.matchAll(/(?:href|src)="(.*?)"/g)].map(([, path]) => path);
  expect(files).toEqual(['console/icon.svg', 'console/main.css', 'console/main.js']);
  for (const path of files) expect((await get(`/${path}`)).status).toBe(200);
  expect((await get('/console/licenses.txt')).body).toMatch(
    /^@preact\/signals\n.*\nlucide-preact\n.*\npreact\n.*\nuplot\n/s,
  );
});

describe('signing in', () => {
  test('by link leaves no token in the address, lasts through a reload, and ends', async () => {
    const page = await world.open(null, `#token=${await tokenFor('moderator', { sub: '审核员 7' })}`);
    await page.getByText('Nothing needs you').waitFor();
    expect(page.url()).toBe(`${world.gateway.url}/#/`);
    await page.reload();
    await textOf(page.locator('.who')).toBe('审核员 7 Moderator');
    expect(await page.evaluate('localStorage.length')).toBe(0);
    await button(page, 'Sign out').click();
    await page.reload();
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  });

  test('says what is wrong with a token, and keeps a good one if asked', async () => {
    const page = await world.open(null);
    const signIn = async (token) => {
      await page.getByLabel('Token or sign-in link').fill(token);
      await page.keyboard.press('Enter');
    };
    const good = await tokenFor('ops');
    const wrong = [
      [good.slice(0, 50), 'not a whole token'],
      [await tokenFor('server'), 'needs the role moderator or ops'],
      [await tokenFor('ops', {}, -5000), 'has expired'],
      [good.replace(/[^.]+$/, 'A'.repeat(43)), 'refused the token'],
    ];
    for (const [token, reason] of wrong) {
      await signIn(token);
      await textOf(page.getByRole('alert')).toContain(reason);
    }
    expect(await violationsOf(page)).toEqual([]);

    await page.getByLabel('Stay signed in').check();
    await signIn(`${world.gateway.url}/#token=${good}`);
    await page.getByText('Nothing needs you').waitFor();
    const tab = await page.context().newPage();
    await tab.goto(world.gateway.url);
    await textOf(tab.locator('.who')).toBe('test-ops Operator');
  });
});

test("language and theme follow the browser, then the reader's choice", async () => {
  const page = await world.open('ops', '#/try', { locale: 'zh-CN', colorScheme: 'dark' });
  const look = () =>
    expect.poll(() =>
      page.evaluate('[document.documentElement.lang, getComputedStyle(document.documentElement).colorScheme]'),
    );
  await textOf(page.locator('h1')).toBe('试一试');
  await look().toEqual(['zh-Hans', 'dark']);
  await button(page, 'English').click();
  await button(page, 'Settings and keys').click();
  await page.getByLabel('Theme').selectOption('Light');
  await page.reload();
  await textOf(page.locator('h1')).toBe('Try it');
  await look().toEqual(['en', 'light']);
  // Browsers keep these from one release to the next.
  expect(await page.evaluate('({ ...localStorage })')).toEqual({
    'hushgate.v1.language': 'en',
    'hushgate.v1.theme': 'light',
  });
});

describe('every page passes axe and fits its window', () => {
  let decided;
  beforeAll(async () => {
    decided = await world.say('al', 'lobby', 'checkpoint, darn');
    await world.decide(decided, { decision: 'dismiss', note: 'fine', allow: { phrase: 'checkpoint' } });
    await world.decide(await world.say('al', 'lobby', 'idiot'), { decision: 'remove' });
    for (const text of ['hello', '笨蛋', 'cheap gold, darn', 'cheap gold']) await world.say('al', 'lobby', text);
    for (let n = 0; n < 7; n++)
      await world.say(`raider-${n}`, `raided-${n % 2}`, `cheap gold at www.gold.example/${n}`);
    await world.gateway.call('PUT', '/v1/rooms/raided-0/lock', { duration: '1h' });
    await world.gateway.call('POST', '/v1/temporary-terms', { term: 'gold.example' });
    await world.gateway.call('PUT', '/v1/sanctions/troll', { kind: 'ban', duration: '1d' });
    await world.gateway.call('PATCH', '/v1/dictionaries/chat', { add: [{ detect: 'link', action: 'flag' }] });
  });

  test.each([
    [
      'in English, light, on a desktop',
      { locale: 'en-US', colorScheme: 'light', viewport: { width: 1280, height: 800 } },
    ],
    ['in Chinese, dark, on a phone', { locale: 'zh-CN', colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
  ] as const)('%s', { timeout: 180_000 }, async (_, options) => {
    const page = await world.open('ops', '#/nowhere', options);
    const pages = [
      ['nowhere', '.empty'],
      ['inbox', '.page:has(.offer) .incidents'],
      ['inbox/next?kind=wave', '.decisions [aria-disabled="false"]'],
      ['review?user=al', '.decisions [aria-disabled="false"]'],
      ['review/waiting', '.main a'],
      [`review/case/${decided.id}`, '.outcome'],
      ['review/decided', '.main small'],
      ['review/sanctions', '.buttons button'],
      ['dictionaries', '.dictionary tbody'],
      ['dictionaries/history/chat', '.history'],
      ['dictionaries/proposals', '.buttons .primary'],
      ['dictionaries/terms', '.meter'],
      ['policy', 'section.check'],
      ['policy/temporary', '.page:has(.badge.bad) .main code'],
      ['team', '.badge'],
      ['overview?period=week', '.ranking a'],
      ['try', '.badge.good'],
      ['overview', '.page:has(canvas) tbody'],
    ];
    const faults = [];
    for (const [path, sign] of pages) {
      await page.goto(`${world.gateway.url}/#/${path}`);
      await page.locator(sign).first().waitFor();
      faults.push(...(await violationsOf(page)).map((violation) => `${path}: ${violation}`));
      const width = await page.evaluate('document.documentElement.scrollWidth');
      if (width !== options.viewport.width) faults.push(`${path}: ${width} pixels wide`);
    }
    expect(faults).toEqual([]);
  });
});

describe('an outage', () => {
  test('of the gateway is told, and loses neither the case nor the note', async () => {
    const subject = await world.say('al', 'outage', 'darn it');
    const page = await world.open('moderator', '#/review?room=outage');
    await seeCase(page, 'darn it');
    await page.getByLabel('Note').fill('kept');
    await page.keyboard.press('Enter');
    await world.gateway.kill();
    await page.keyboard.press('c');
    await textOf(page.locator('.toast')).toBe('The gateway cannot be reached');
    await textOf(page.locator('.outage')).toContain('trying again');

    world.gateway = await world.gateway.startAgain();
    await page.locator('.outage').waitFor({ state: 'detached' });
    await page.keyboard.press('c');
    await expect.poll(async () => (await world.caseOf(subject)).outcome).toMatchObject({ note: 'kept' });
  });

  test('of Redis is told, and the page recovers by itself', async () => {
    await world.redis.stop();
    const page = await world.open('moderator', '#/review/sanctions');
    await textOf(page.locator('.outage')).toContain('cannot reach Redis');
    await textOf(page.locator('.empty')).toContain('The gateway cannot do this right now');
    await world.redis.start();
    await textOf(page.locator('.card')).toMatch(/Banned|Nobody is muted/);
  });
});
