import { expect, test } from 'vitest';
import { button, textOf, useConsole, violationsOf } from './browser.ts';

const world = useConsole();
const stored = async () => (await world.gateway.call('GET', '/v1/policy/details')).body.policy;
const section = (page, name) => page.getByRole('region', { name, exact: true });

async function apply(page, expected) {
  await textOf(section(page, 'Preview')).toMatch(expected);
  await button(page, 'Apply').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

test('an operator sets a policy with one click, tunes it after a preview, rolls back and removes it', async () => {
  const messages = Array.from({ length: 6 }, (_, n) => ({ user: 'chatty', room: 'lobby', text: `line ${n}` }));
  await world.gateway.call('POST', '/v1/moderate', { messages });
  const page = await world.open('ops');
  await button(page, 'Use the community preset').click();
  await textOf(page.locator('.toast')).toBe('The policy is live on 1 gateway');
  await page.locator('.offer').waitFor({ state: 'detached' });
  expect(await stored()).toEqual({ extends: 'community' });

  await page.getByRole('link', { name: 'Policy' }).click();
  await page.getByRole('switch', { name: 'Mass mentions' }).uncheck();
  await page.getByLabel('Exempt roles').fill('staff, vip');
  for (const name of ['Flood', 'Strikes']) await button(page, `Settings: ${name}`).click();
  await page.getByLabel('Most messages').fill('4');
  await page.getByLabel('Unit: Within').selectOption('minutes');
  for (let left = 5; left > 1; left--) await button(page, 'Remove this step').last().click();
  await page.getByLabel('Sanction', { exact: true }).selectOption('Shadow');
  expect(await violationsOf(page)).toEqual([]);
  await button(page, 'Exception for rooms').click();
  await page.getByLabel('Room names').fill('trade-*');
  await page.getByRole('switch', { name: 'Repeats' }).uncheck();
  await button(page, 'Preview').click();
  expect(await stored()).toEqual({ extends: 'community' });
  await apply(page, /2 Held or blocked.*Flood 2 messages from 1 sender line 4 Blocked/);
  expect(await stored()).toEqual({
    extends: 'community',
    exempt: ['staff', 'vip'],
    mentions: false,
    flood: { messages: 4, windowMs: expect.toSatisfy((ms) => ms % 60_000 === 0) },
    strikes: { ladder: [{ points: expect.any(Number), sanction: 'shadow', forMs: 3_600_000 }] },
    rooms: [{ match: 'trade-*', repeat: false }],
  });

  await page.getByRole('link', { name: 'History' }).click();
  await button(page, /^Roll back/).click();
  await apply(page, /Changes/);
  expect(await stored()).toEqual({ extends: 'community' });
  await page.getByRole('link', { name: 'Checks' }).click();
  await button(page, 'Remove the policy').click();
  await button(page.getByRole('dialog'), 'Remove the policy').click();
  await page.locator('.offer').waitFor();
  expect(await stored()).toBe(null);
});

test("a wrong policy is refused in Chinese, and another operator's change is not overwritten", async () => {
  const page = await world.open('ops', '#/policy', { locale: 'zh-CN' });
  await button(page, '设置: 违规积分').click();
  await page.getByLabel('达到积分').first().fill('999');
  await button(page, '预览').click();
  await textOf(page.getByRole('alert')).toMatch(/policy.strikes.ladder：每一级的积分必须高于上一级$/);
  await button(page, '取消').click();
  await button(page, '恢复默认').click();

  await world.gateway.call('PUT', '/v1/policy', { extends: 'children' });
  await button(page, '预览').click();
  await textOf(section(page, '预览')).toContain('改动');
  await button(page, '应用').click();
  await textOf(page.getByRole('alert')).toContain('预览之后内容已被修改');
  expect(await stored()).toEqual({ extends: 'children' });
});

test('an invited moderator works only in their rooms, until an operator revokes them', async () => {
  await world.say('al', 'trade-1', 'cheap gold in trade');
  await world.say('bo', 'lobby', 'cheap gold in the lobby');
  const ops = await world.open('ops', '#/team');
  await button(ops, 'Invite a moderator').click();
  await ops.getByLabel('Name').fill('mia');
  await ops.getByLabel('Rooms').fill('trade-*');
  await button(ops, 'Make the link').click();
  const { hash } = new URL(await ops.getByLabel('Invitation link').inputValue());
  await ops.keyboard.press('Escape');

  const mia = await world.open(null, hash);
  await button(mia, 'Accept the invitation').click();
  await textOf(mia.locator('.incidents')).toMatch(/^Held cheap gold in trade(?!.*lobby)/);
  await textOf(mia.locator('.who')).toBe('mia Moderator #trade-*');
  await mia.getByRole('link', { name: 'Policy' }).click();
  await button(mia, 'Lock or slow a room').click();
  await mia.getByLabel('Rooms', { exact: true }).first().fill('lobby');
  await mia.getByLabel('Measure').selectOption('Slow down');
  await button(mia, 'Slow down').click();
  await textOf(mia.getByRole('alert')).toContain('outside your rooms');
  await mia.getByLabel('Rooms', { exact: true }).first().fill('trade-1');
  await button(mia, 'Slow down').click();
  await textOf(mia.getByRole('table')).toMatch(/#trade-1 One message in 30 sec/);

  await button(ops, 'Revoke: mia').click();
  await button(ops.getByRole('dialog'), 'Revoke').click();
  await textOf(mia.getByRole('alert')).toContain('it was revoked');
});
