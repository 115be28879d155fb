import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { agreeTo, button, seeCase, textOf, useConsole, violationsOf } from './browser.ts';

const world = useConsole();
const get = async (path) => (await world.gateway.call('GET', `/v1/${path}`)).body;
const sanctioned = () => expect.poll(async () => (await get('sanctions')).sanctions.map(({ user }) => user).sort());
const toast = (page) => textOf(page.locator('.toast'));
const row = (page, text) => page.getByRole('list', { name: 'Incidents' }).getByRole('link', { name: text });

let second;
beforeAll(async () => {
  second = await startGateway({ redisUrl: world.redis.url });
  await world.gateway.call('PUT', '/v1/policy?wait=true', { extends: 'community', strikes: false });
});
afterAll(() => second?.discard());

async function connect(gateway, role, grant, ...rooms) {
  const socket = await connectWs(gateway, await tokenFor(role, grant));
  onTestFinished(socket.close);
  for (const room of rooms) await socket.request({ type: 'join', room });
  return socket;
}

test('two moderators on two gateways work a shift with a raid, an undo, a report and an appeal', {
  timeout: 180_000,
}, async () => {
  const ann = await world.open('moderator', '', { grant: { sub: 'ann' } });
  const ben = await world.open('moderator', '', { grant: { sub: 'ben' }, gateway: second });
  await ann.getByText('Nothing needs you').waitFor();
  const player = await connect(second, 'player', { sub: 'pat' }, 'lobby', 'trade');
  const servers = [await connect(world.gateway, 'server'), await connect(second, 'server')];
  const publish = (n, user, room, text) => servers[n % 2].request({ type: 'publish', room, user, text });
  const pushed = (type) =>
    player.pushes
      .filter((push) => push.type === type)
      .map(({ messageId }) => messageId)
      .sort();

  // The raid is spread over both gateways. Its first copies reach the rooms, and the rest are held.
  const raiders = Array.from({ length: 20 }, (_, n) => `raider-${String(n).padStart(2, '0')}`);
  const verdicts = [];
  for (const [n, user] of raiders.entries())
    verdicts.push(
      await publish(
        n,
        user,
        n < 15 ? 'lobby' : 'trade',
        `free skins for everyone at www.skins.example/win ${['now', 'today', 'here'][n % 3]}`,
      ),
    );
  const passed = verdicts.flatMap(({ action, messageId }) => (action === 'allow' ? messageId : [])).sort();
  expect(passed.length).toBeGreaterThan(0);
  await expect.poll(() => pushed('message')).toEqual(passed);
  await textOf(row(ann, 'Wave')).toMatch(/Urgent 20 cases 20 senders #lobby #trade/);

  // Three keys end it.
  await ann.keyboard.press('w');
  await ann.locator('.decisions [aria-disabled="false"]').first().waitFor();
  await textOf(row(ben, 'Wave')).toContain('In review by ann');
  await ann.keyboard.press('r');
  await agreeTo(ann, 'Remove 20 cases?');
  await toast(ann).toContain('Removed · 20 cases · 20 senders muted');
  await sanctioned().toEqual(raiders);
  await expect.poll(() => pushed('retract')).toEqual(passed);

  // One key takes it all back, and Ben decides it again with one sender left out.
  await ann.keyboard.press('u');
  await toast(ann).toBe('Undone · 20 cases reopened · 20 sanctions lifted');
  await sanctioned().toEqual([]);
  await ann.keyboard.press('Escape');
  await textOf(row(ben, 'Wave')).toMatch(/^(?!.*In review).*20 cases/);
  await row(ben, 'Wave').click();
  await textOf(ben.getByRole('region', { name: 'Variants' })).toMatch(/^Variants 3 .*×7.*×7.*×6$/);
  await textOf(ben.getByRole('region', { name: 'Rooms' })).toBe('Rooms 2 #lobby ×15 #trade ×5');
  await button(ben, 'Show all 20').click();
  await ben.getByRole('checkbox', { name: 'raider-00' }).uncheck();
  await button(ben, 'Record: raider-01').click();
  await textOf(ben.getByRole('dialog')).toMatch(/raider-01 .*1 Open/);
  await ben.keyboard.press('Escape');
  await button(ben, /^Remove/).click();
  await agreeTo(ben, 'Remove 19 cases?');
  await sanctioned().toEqual(raiders.slice(1));
  expect((await get('cases?user=raider-00')).cases).toMatchObject([{ state: 'waiting' }]);

  // A player reports a threat that has no listed word. Their reason stays text.
  const threat = await publish(0, 'bully', 'lobby', 'I know where you live');
  await vi.waitUntil(() => pushed('message').includes(threat.messageId));
  const reason = '<img src=x onerror=alert(1)> he means me';
  expect(
    await player.request({ type: 'report', room: 'lobby', messageId: threat.messageId, reason }),
  ).not.toMatchObject({ type: 'error' });
  await row(ann, 'I know where you live').click();
  await seeCase(ann, 'I know where you live');
  await textOf(ann.locator('.reports li')).toBe(`pat ${reason}`);
  expect(await violationsOf(ann)).toEqual([]);
  for (const key of ['m', 'r']) await ann.keyboard.press(key);
  await expect.poll(() => pushed('retract')).toContain(threat.messageId);
  await sanctioned().toContain('bully');

  // A muted user appeals, and is let off.
  const appeal = '<b>sorry</b>, my account was stolen';
  await world.gateway.call('POST', '/v1/appeals', { user: 'raider-05', text: appeal });
  await ben.goto(`${second.url}/#/inbox?kind=appeal`);
  await row(ben, 'Appeal').waitFor();
  await ben.evaluate('document.activeElement.blur()');
  await ben.keyboard.press('Enter');
  await seeCase(ben, appeal);
  await textOf(ben.getByRole('region', { name: 'Sender' })).toMatch(/Muted .* ben/);
  await button(ben, /^Grant/).click();
  await sanctioned().not.toContain('raider-05');
  await toast(ben).toContain('Appeal granted');
  expect(await publish(0, 'raider-05', 'lobby', 'thank you')).toMatchObject({ action: 'allow' });

  await ann.goto(`${world.gateway.url}/#/overview?period=day`);
  await textOf(ann.getByRole('table', { name: "Each moderator's work" })).toMatch(
    /ben 0 1 19 0.*ann 0 0 1 20|ann 0 0 1 20.*ben 0 1 19 0/,
  );
  await textOf(ann.getByRole('region', { name: 'Rooms with the most cases' })).toMatch(/#lobby 16 #trade 5/);
});

test('in a wave, a moderator adds a term after its preview, and locks its rooms', async () => {
  const say = async (user, room, text) => (await world.gateway.call('POST', '/v1/moderate', { user, room, text })).body;
  await say('fan', 'arena', 'I won some moon coins today');
  for (let n = 0; n < 8; n++) await say(`bot-${n}`, 'arena', 'double your moon coins at www.moon.example now');
  const page = await world.open('moderator');
  await row(page, 'double your moon coins').click();
  await seeCase(page, 'double your moon coins at www.moon.example now');

  await page.keyboard.press('t');
  await page.keyboard.type('moon coins');
  await textOf(page.getByRole('dialog')).toMatch(/It hits 9 of .* from 9 senders.*I won some moon coins today ×1/);
  expect(await violationsOf(page)).toEqual([]);
  await page.keyboard.press('Enter');
  await toast(page).toBe('The term is in force');
  expect(await world.check('moon coins')).toMatchObject({ action: 'hold' });

  await page.keyboard.press('l');
  await button(page, 'Lock').click();
  await toast(page).toBe('1 room locked');
  expect(await say('newcomer', 'arena', 'hello')).toMatchObject({ action: 'block', checks: ['lockdown'] });

  await page.getByRole('link', { name: 'Policy' }).click();
  await button(page, 'End now: arena').click();
  await page.getByText('No room is locked or slowed').waitFor();
  await button(page, 'End now: moon coins').click();
  await page.getByText('No temporary term').waitFor();
  await expect.poll(() => world.check('moon coins')).toMatchObject({ action: 'allow' });
  expect(await say('newcomer', 'arena', 'hello again')).toMatchObject({ action: 'allow' });
});

test("an urgent incident brings one desktop notification, with no user's text in it", async () => {
  const page = await world.open('moderator', '', { permissions: ['notifications'] });
  await page.clock.install();
  // A headless browser has no desktop, so the test records what the page asks it to show.
  await page.evaluate(`window.shown = []; window.Notification = class extends Notification {
    static permission = 'granted';
    constructor(title, options) { super(title, options); shown.push(this); }
  }; 0`);
  await button(page, 'Notify me').click();
  await button(page, 'Notifications are on').waitFor();
  const check = async () => {
    await Promise.all([
      page.waitForResponse(/incidents\?limit=20$/).then((answer) => answer.finished()),
      page.clock.fastForward(5000),
    ]);
    return page.evaluate('shown.map(({ title, body }) => [title, body])');
  };
  await check();
  await page.getByRole('link', { name: 'Try it' }).click();
  for (let n = 0; n < 6; n++) await world.say(`seller-${n}`, 'market', 'buy cheap gold from www.gold.example today');
  await expect
    .poll(async () => (await check()).at(-1))
    .toEqual(['Urgent: wave', expect.stringMatching(/^\d cases · \d senders$/)]);
  const shown = await check();
  await check();
  expect(await check()).toEqual(shown);
  await page.evaluate('shown.at(-1).onclick()');
  await seeCase(page, 'buy cheap gold from www.gold.example today');
});

test('strikes show on their sender, and their ban waits for a moderator', async () => {
  const ladder = [
    { points: 1, sanction: 'warn' },
    { points: 12, sanction: 'ban' },
  ];
  await world.gateway.call('PUT', '/v1/policy?wait=true', { strikes: { points: [1, 2, 8], ladder } });
  await world.gateway.call('PUT', '/v1/sanctions/lout', { kind: 'mute', duration: '1h' });
  await world.gateway.call('DELETE', '/v1/sanctions/lout');
  const first = await world.say('lout', 'den', '笨蛋');
  const page = await world.open('moderator', `#/review/case/${first.id}`);
  await textOf(page.getByRole('region', { name: 'Sender' })).toMatch(
    /Strike points 8 At 12: Ban.*Past sanctions.*Mute for 1 hour \(lifted\)/,
  );

  await world.say('lout', 'den', '大笨蛋');
  await page.getByRole('link', { name: 'Inbox' }).click();
  await button(page, 'Ban: lout').click();
  await sanctioned().not.toContain('lout');
  await button(page.getByRole('dialog'), 'Ban').click();
  await page.getByText('Bans to confirm').waitFor({ state: 'detached' });
  await sanctioned().toContain('lout');
});
