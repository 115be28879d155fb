import { describe, expect, test } from 'vitest';
import { agreeTo, button, seeCase, textOf, useConsole } from './browser.ts';

const world = useConsole();
const get = async (path) => (await world.gateway.call('GET', `/v1/${path}`)).body;
const stateOf = (subject) => expect.poll(async () => (await world.caseOf(subject)).state);
const toast = (page) => textOf(page.locator('.toast'));

/** Opens the queue of a room, and stops the page's clock once its first case is ready. */
async function openStopped(room, text) {
  const page = await world.open('moderator', '#/try');
  await page.clock.install();
  await page.goto(`${world.gateway.url}/#/review?room=${room}`);
  await seeCase(page, text);
  await page.clock.pauseAt((await page.evaluate('Date.now()')) + 5000);
  return page;
}

describe('a dismissal', () => {
  test('waits, so that a slip that is undone in time sends nothing', async () => {
    const subject = await world.say('slip', 'slip', 'idiot one');
    const page = await openStopped('slip', 'idiot one');
    await page.keyboard.press('d');
    await toast(page).toContain('Sending soon');
    await page.clock.runFor(3000);
    await page.keyboard.press('u');
    await toast(page).toBe('Cancelled. Nothing was sent.');
    await page.clock.runFor(3000);
    await page.clock.resume();
    await seeCase(page, 'idiot one');
    expect((await get('audit?user=slip')).entries).toEqual([]);

    await page.keyboard.press('d');
    await stateOf(subject).toBe('decided');
  });

  test('is not lost when the tab is closed during the wait', async () => {
    const subject = await world.say('al', 'closing', 'idiot one');
    const page = await openStopped('closing', 'idiot one');
    await page.keyboard.press('d');
    await toast(page).toContain('Sending soon');
    await page.goto('about:blank');
    await stateOf(subject).toBe('decided');
  });
});

test('a decision can be undone after a reload, but not twice', async () => {
  const subject = await world.say('al', 'undo', 'idiot to undo');
  const page = await world.open('moderator', '#/review?room=undo', { grant: { sub: 'undoer' } });
  await seeCase(page, 'idiot to undo');
  await page.keyboard.press('r');
  await toast(page).toContain('Removed');
  const late = await world.open('moderator', '#/try', { grant: { sub: 'undoer' }, locale: 'zh-CN' });
  await button(late, '撤销处理').click();
  await textOf(late.getByRole('dialog')).toContain('idiot to undo');

  await page.goto(`${world.gateway.url}/#/try`);
  await page.reload();
  await button(page, 'Undo a decision').waitFor();
  await page.evaluate('document.activeElement.blur()');
  await page.keyboard.press('u');
  await button(page, 'Undo').click();
  await toast(page).toBe('Undone · 1 case reopened');
  await stateOf(subject).toBe('waiting');

  // The gateway's refusal is in Chinese too.
  await button(late, '撤销').click();
  await textOf(late.getByRole('alert')).toMatch(/^已被他人抢先处理 [^a-z]*撤销[^a-z]*$/);
});

test('a sanction with "All with this text" reaches every sender, and the receipt says so', async () => {
  const users = ['a', 'b', 'c'].map((letter) => `copier-${letter}`);
  for (const user of users) await world.say(user, 'copies', 'darn copy');
  const page = await world.open('moderator', '#/review?room=copies');
  await seeCase(page, 'darn copy');
  for (const key of 'mmmmaar') await page.keyboard.press(key);
  await page.getByLabel('Sanction for all 3 senders').waitFor();
  await agreeTo(page, 'Remove 3 cases?');
  await toast(page).toContain('Removed · 3 cases · 3 senders banned');
  expect((await get('sanctions')).sanctions.map(({ user }) => user).sort()).toEqual(users);
});

test('the list is searched by text, name and room glob, and a selection keeps to the filter', async () => {
  const chosen = [
    await world.say('Smith-1', 'shop-1', 'darn PRICES'),
    await world.say('Smith-2', 'shop-2', 'cheap gold prices'),
  ];
  const spared = [
    await world.say('Smith-3', 'shop-1', 'darn queue'),
    await world.say('Jones', 'shop-1', 'darn prices again'),
    await world.say('Smith-1', 'guild', 'cheap gold prices, a scam'),
  ];
  const page = await world.open('moderator', '#/review/waiting');
  const rows = textOf(page.locator('tbody .main'));
  await button(page, 'Filters').click();
  await page.getByLabel('Room', { exact: true }).fill('shop-*');
  await page.getByLabel('Part of a name').fill('smith');
  await page.keyboard.press('Enter');
  await rows.toBe('cheap gold prices darn PRICES darn queue');
  await page.getByRole('checkbox', { name: 'Select: darn queue' }).check();
  await page.keyboard.press('/');
  await page.keyboard.type('prices');
  await rows.toBe('cheap gold prices darn PRICES');
  expect(await page.getByRole('region', { name: 'Selection' }).count()).toBe(0);

  await page.getByRole('checkbox', { name: 'Select: darn PRICES' }).check();
  await page.keyboard.press('r');
  await textOf(page.getByRole('dialog')).toMatch(/^Remove 1 case\? 1 case selected/);
  await button(page, 'Cancel').click();
  await button(page, 'Select all results').click();
  await page.keyboard.press('d');
  await textOf(page.getByRole('dialog')).toMatch(
    /Text: prices Room: shop-\* Part of a name: smith 2 Cases 2 Senders 1 Held .* cheap gold prices Their rooms will see/,
  );
  await agreeTo(page, 'Dismiss and publish 2 cases?');
  for (const each of chosen) await stateOf(each).toBe('decided');
  for (const each of spared) await stateOf(each).toBe('waiting');
});

test('a message shown as context becomes a case', async () => {
  await world.say('stalker', 'context', 'see you after school');
  await world.say('kid', 'context', 'leave me alone, idiot');
  const page = await world.open('moderator', '#/review?room=context');
  await button(page, 'Open a case: see you after school').click();
  await toast(page).toContain('The case is open');
  await page.getByRole('link', { name: 'Inbox' }).click();
  await textOf(page.locator('.incidents')).toMatch(/Report see you after school.* stalker/);
});

test('a message stays in sight behind 400 blank lines, and each button says what it does', async () => {
  await world.say('al', 'sight', `cheap gold${'\n'.repeat(400)}the real threat`);
  const page = await world.open('ops', '#/review?room=sight');
  await seeCase(page, 'cheap gold↵ ×400the real threat');
  expect((await page.locator('.typed').boundingBox()).height).toBeLessThan(100);
  await textOf(page.locator('.decisions')).toBe(
    'Dismiss and publish The room gets it as typed D Remove Never delivered R',
  );

  await page.keyboard.press('c');
  await toast(page).toContain('Removed');
  await page.getByRole('link', { name: 'Decided' }).click();
  for (const viewport of [
    { width: 1280, height: 400 },
    { width: 360, height: 400 },
  ]) {
    await page.setViewportSize(viewport);
    await button(page, 'JSON Lines').scrollIntoViewIfNeeded();
    const [shown, covered] = [
      await page.locator('.toast').boundingBox(),
      await button(page, 'JSON Lines').boundingBox(),
    ];
    expect(shown.x + shown.width < covered.x || shown.y + shown.height < covered.y).toBe(true);
  }
});
