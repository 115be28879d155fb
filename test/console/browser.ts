/** Starts a real browser and a real gateway, which the tests of one file share. */
import axe from 'axe-core';
import { type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import type { Grant, Role } from '../../gateway/access/tokens.ts';
import { findChromium } from '../harness/chromium.ts';
import { type Settings, startGateway, type TestGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis, type TestRedis } from '../harness/redis.ts';

export const DICTIONARY = {
  defaults: { category: 'rude' },
  rules: [
    { term: 'darn', severity: 1 },
    '*heck*',
    'idiot',
    { term: 'cheap gold', category: 'spam', action: 'hold' },
    { term: '笨蛋', severity: 3 },
  ],
};

type OpenOptions = BrowserContextOptions & { gateway?: TestGateway; grant?: Partial<Grant> };

export function useConsole(settings: Settings = {}) {
  let browser;
  const world = {
    redis: undefined as TestRedis,
    gateway: undefined as TestGateway,

    /**
     * Opens a separate browser, signed in unless `role` is null. The test fails if the page throws, breaks its
     * Content-Security-Policy or asks anything of another host.
     */
    async open(role: Role | null, path = '', { gateway, grant, ...options }: OpenOptions = {}): Promise<Page> {
      const { url } = gateway ?? world.gateway;
      const context = await browser.newContext({ locale: 'en-US', reducedMotion: 'reduce', ...options });
      const faults = [];
      const page = await context.newPage();
      page.setDefaultTimeout(30_000);
      page.on('pageerror', (error) => faults.push(error.stack));
      page.on('dialog', (dialog) => faults.push(`a dialog said ${dialog.message()}`));
      page.on('console', (line) => line.text().includes('Content Security Policy') && faults.push(line.text()));
      page.on('request', (request) => {
        const { origin, search } = new URL(request.url());
        if (origin !== url || search.includes('eyJ')) faults.push(`it asked for ${request.url()}`);
      });
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      });

      if (role) {
        const token = await tokenFor(role, grant);
        await page.addInitScript(`if (location.host) sessionStorage.setItem('hushgate.v1.token', '${token}')`);
      }
      await page.goto(`${url}/${path}`);
      return page;
    },

    /** Sends a message as a chat server would, and waits until its case is in the queue. Gives the case, if any. */
    async say(user: string, room: string, text: string) {
      const { body } = await world.gateway.call('POST', '/v1/moderate', { user, room, text });
      if (body.action === 'allow') return undefined;
      const find = async () => {
        const { cases } = (await world.gateway.call('GET', `/v1/users/${encodeURIComponent(user)}`)).body;
        return cases.find((each) => each.messageId === body.messageId);
      };
      return vi.waitUntil(find, { timeout: 20_000 });
    },

    caseOf: async ({ id }) => (await world.gateway.call('GET', `/v1/cases/${id}`)).body,

    async decide({ id }, decision: object) {
      const { lease } = (await world.gateway.call('POST', `/v1/cases/${id}/claim`, {})).body;
      expect((await world.gateway.call('POST', `/v1/cases/${id}/decision`, { lease, ...decision })).status).toBe(200);
    },

    check: async (text: string) => (await world.gateway.call('POST', '/v1/check', { text })).body,
  };

  beforeAll(async () => {
    const launching = chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
    world.redis = await startRedis();
    world.gateway = await startGateway({ redisUrl: world.redis.url, ...settings });
    await world.gateway.push('chat', DICTIONARY);
    browser = await launching;
  });
  afterAll(async () => {
    await browser?.close();
    await world.gateway?.stop();
    await world.redis?.stop();
  });
  return world;
}

/** Waits for an element's text. Runs of white space count as one space. */
export const textOf = (locator: Locator) =>
  expect.poll(async () => (await locator.allInnerTexts()).join(' ').replace(/\s+/g, ' ').trim());

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true });

/** Answers yes to the question before a bulk decision, once its title is this one. */
export async function agreeTo(page: Page, title: string | RegExp) {
  await textOf(page.getByRole('dialog').getByRole('heading')).toMatch(title);
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

/** Waits until this message is the one to decide, and the keys work. */
export async function seeCase(page: Page, text: string) {
  await textOf(page.locator('.message .typed')).toBe(text);
  await page.locator('.decisions [aria-disabled="false"]').first().waitFor();
}

/** Lists what axe finds wrong with the page, according to WCAG 2.2 AA and its own best practices. */
export async function violationsOf(page: Page): Promise<string[]> {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const options = { rules: { 'target-size': { enabled: true } }, resultTypes: ['violations'], preload: false };
  const { violations } = await page.evaluate<axe.AxeResults>(`axe.run(${JSON.stringify(options)})`);
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}
