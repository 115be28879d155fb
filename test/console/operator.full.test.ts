import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { firstEdition } from '../../shared/dictionary/editions.ts';
import { button, textOf, useConsole, violationsOf } from './browser.ts';

const world = useConsole();
const actionFor = async (text) => (await world.check(text)).action;
const file = (name, bytes) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(bytes) });

/** Applies the change whose preview is open, once that shows `expected`. */
async function apply(page, expected: string | RegExp) {
  await textOf(page.getByRole('region', { name: 'Preview' })).toMatch(expected);
  await button(page, 'Apply').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await textOf(page.locator('.toast')).toMatch(/^Revision \d+ is live on 1 gateway$/);
}

async function saved(page, click: () => Promise<void>) {
  const [download] = await Promise.all([page.waitForEvent('download'), click()]);
  return readFileSync(await download.path(), 'utf8');
}

test('an operator adds a term after its preview, finds it, removes it and rolls back', async () => {
  await world.gateway.push('pests', { rules: ['wasp', 'weevil'] });
  await world.say('al', 'sea', 'a pirate ship');
  const page = await world.open('ops', '#/dictionaries');
  await page.getByRole('link', { name: 'pests 2 rules' }).click();
  await page.getByRole('heading', { name: 'pests' }).waitFor();
  await button(page, 'Add terms').click();
  await page.keyboard.type('*rat*');
  await page.getByLabel('Action').selectOption('Block');
  await button(page, 'Preview').click();
  await textOf(page.locator('.examples')).toBe('a pirate ship a pi***e ship Clean Blocked');
  expect(await violationsOf(page)).toEqual([]);
  expect(await actionFor('a rat')).toBe('allow');
  await page.getByLabel('Spare them').check();
  await apply(page, /Ordinary words that this would catch.*pirate/);
  expect([await actionFor('a rat'), await actionFor('a pirate')]).toEqual(['block', 'allow']);

  await page.getByRole('searchbox').fill('WE');
  await textOf(page.locator('tbody')).toBe('weevil general Moderate Mask');
  await button(page, 'Remove: weevil').click();
  await apply(page, 'Removed 1 weevil');
  await page.getByText('Nothing begins like that').waitFor();
  expect(await actionFor('weevil')).toBe('allow');

  await page.getByRole('link', { name: 'History' }).click();
  await textOf(page.locator('.history > li').first()).toMatch(/Edited · test-ops.*Current Removed 1 weevil/);
  await button(page, /^Roll back/)
    .last()
    .click();
  await apply(page, /Added 1 weevil Removed 1 \*rat\*/);
  expect([await actionFor('weevil'), await actionFor('a rat')]).toEqual(['mask', 'allow']);
});

test('an operator uploads a GBK table, exports it, deletes it and brings it back', async () => {
  const page = await world.open('ops', '#/dictionaries');
  await button(page, 'New dictionary').click();
  await page.getByLabel('Name').fill('广告');
  await page.getByLabel('Word-list file').setInputFiles(file('list.pdf', '%PDF-1.7'));
  await button(page, 'Preview').click();
  await textOf(page.getByRole('alert')).toContain('the file is a PDF');
  expect(await button(page, 'Apply').isDisabled()).toBe(true);

  await button(page, 'Back').click();
  const table = 'term,category,action\n专业代练,广告,hold\n低价出售,广告,block\n加我微信,广告,mask\n';
  await page.getByLabel('Word-list file').setInputFiles(file('list.csv', iconv.encode(table, 'gbk')));
  await page.getByLabel('Encoding').selectOption('GB18030');
  await button(page, 'Preview').click();
  await apply(page, /Added 3.*专业代练/);
  await textOf(page.locator('tbody')).toContain('专业代练 广告 Moderate Hold');
  expect(await actionFor('低价出售')).toBe('block');

  await button(page, 'Export').click();
  expect(JSON.parse(await saved(page, () => button(page.getByRole('dialog'), 'Export').click())).rules).toHaveLength(3);

  await button(page, 'Delete this dictionary').click();
  await button(page, 'Delete').click();
  await page.getByText('This dictionary is not in use').waitFor();
  expect(await actionFor('低价出售')).toBe('allow');
  await button(page, /^Roll back/).click();
  await apply(page, 'Added 3');
  expect(await actionFor('低价出售')).toBe('block');
});

test("an upload does not wipe out another operator's edit made since its preview", async () => {
  await world.gateway.push('shared', { rules: ['alpha'] });
  const page = await world.open('ops', '#/dictionaries/rules/shared');
  await button(page, 'Upload a file').click();
  await page.getByLabel('Word-list file').setInputFiles(file('list.txt', 'bravo\n'));
  await button(page, 'Preview').click();
  await page.getByText('Added 1').waitFor();
  await world.gateway.call('PATCH', '/v1/dictionaries/shared?wait=true', { add: ['charlie'] });
  await button(page, 'Apply').click();
  await textOf(page.getByRole('alert')).toContain('It has changed since the preview "shared" was last changed');
  expect(await actionFor('charlie')).toBe('mask');

  await button(page, 'Back').click();
  await button(page, 'Preview').click();
  await apply(page, 'Removed 2 alpha charlie');
});

test('an operator sees the noisiest term, settles proposals, exports the log and erases a user', async () => {
  const cases = [await world.say('ann', 'a', 'checkpoint'), await world.say('ann', 'a', 'heckler')];
  for (const each of cases) await world.decide(each, { decision: 'dismiss', allow: { phrase: each.text } });
  await world.decide(await world.say('bob', 'a', 'heck'), { decision: 'confirm' });

  const page = await world.open('ops', '#/dictionaries/terms');
  await textOf(page.locator('tbody tr').first()).toBe('heck chat 3 1 2 67%');
  await page.getByRole('link', { name: 'Proposals 2' }).click();
  await button(page, 'Accept: checkpoint').click();
  await page.getByRole('link', { name: 'Proposals 1' }).waitFor();
  await button(page, 'Reject: heckler').click();
  await page.getByText('No proposal is waiting').waitFor();
  await expect.poll(() => actionFor('checkpoint')).toBe('allow');
  expect(await actionFor('heckler')).toBe('mask');

  await page.goto(`${world.gateway.url}/#/review/decided?user=ann`);
  expect(await saved(page, () => button(page, 'CSV').click())).toContain('heckler');
  await page.getByRole('link', { name: 'heckler' }).click();
  await button(page, 'Erase this user').click();
  await button(page, 'Erase').click();
  await textOf(page.locator('.toast')).toBe('Erased 2 cases');
  expect((await world.gateway.call('GET', `/v1/cases/${cases[0].id}`)).status).toBe(404);
});

test('a newcomer sees a verdict, then masking, its case and a retraction', async () => {
  const summary = async () => (await world.gateway.call('GET', '/v1/cases/summary')).body;
  const before = await summary();
  const page = await world.open('ops', '#/try');
  await page.getByLabel('Text', { exact: true }).pressSequentially('oh d4rn it');
  await textOf(page.locator('.verdict')).toMatch(/^Masked The room would see oh \*{4} it/);
  await textOf(page.locator('.checker tbody')).toBe('d4rn darn chat rude Mild Mask');

  await page.getByText('Connected').waitFor();
  await button(page, 'you absolute idiot').click();
  await textOf(page.getByRole('log')).toBe('you you absolute *****');
  await button(page, /^Remove/).click();
  await textOf(page.getByRole('log')).toBe('you Removed by a moderator');
  await expect.poll(() => page.locator('.steps .done').count()).toBe(3);

  await page.getByRole('textbox', { name: 'Message' }).fill('no cheap gold here');
  await page.keyboard.press('Enter');
  await textOf(page.locator('.line').last()).toContain('Held: only you see this');
  await button(page, /^Dismiss/).click();
  await textOf(page.getByRole('log')).toBe('you Removed by a moderator you no cheap gold here');
  // What was only checked made no case.
  expect(await summary()).toMatchObject({ waiting: before.waiting, decided: before.decided + 2 });
});

test('the overview charts the traffic, and shows the gateway with its revision', async () => {
  await world.say('al', 'a', 'hello');
  const total = async () =>
    (await world.gateway.call('GET', '/v1/stats')).body.samples.reduce((sum, { messages }) => sum + messages, 0);
  await expect.poll(total).toBeGreaterThan(0);
  const page = await world.open('ops', '#/overview');
  const figure = page.getByRole('region', { name: 'Messages', exact: true }).locator('.figure b');
  await expect.poll(async () => (await total()) - Number(await figure.innerText())).toBe(0);
  expect(await page.locator('.chart canvas').count()).toBe(4);
  const { revision } = await world.check('');
  await textOf(page.locator('tbody')).toMatch(new RegExp(`^${world.gateway.url} .*Current ${revision} `));
});

test('a list that hits ordinary chat is applied only after the operator has agreed', async () => {
  const page = await world.open('ops', '#/dictionaries');
  await button(page, 'New dictionary').click();
  await page.getByLabel('Name').fill('careless');
  await page.getByLabel('Word-list file').setInputFiles(file('list.yml', 'words:\n- 的\n- egad'));
  await button(page, 'Preview').click();
  await textOf(page.getByRole('alert')).toMatch(/It hits \d+% of a sample of ordinary chat in Chinese.*的 × \d+/);
  expect(await violationsOf(page)).toEqual([]);
  await button(page, 'Apply').click();
  await page.locator('input[name=anyway]:focus:invalid').waitFor();
  expect(await actionFor('egad')).toBe('allow');
  await page.getByLabel('Apply it anyway').check();
  await apply(page, 'Added 2');
  expect(await actionFor('egad')).toBe('mask');
  await world.gateway.call('DELETE', '/v1/dictionaries/careless?wait=true');
});

test('an operator is told of an upgrade, makes it, and adds a built-in dictionary', async () => {
  await world.gateway.push('en', firstEdition('en'));
  await world.gateway.call('DELETE', '/v1/dictionaries/zh?wait=true');
  const page = await world.open('ops', '#/dictionaries');
  await page.getByRole('link', { name: 'See what would change' }).click();
  await button(page, 'Upgrade en').waitFor();
  expect(await violationsOf(page)).toEqual([]);
  await button(page, 'Upgrade en').click();
  await page.getByRole('region', { name: 'Preview' }).locator('.difference, .muted').first().waitFor();
  await button(page, 'Apply').click();
  await textOf(page.getByRole('listitem').filter({ hasText: 'en English' })).toContain('In use');

  expect(await actionFor('傻逼')).toBe('allow');
  await button(page, 'Add zh').click();
  await textOf(page.getByRole('region', { name: 'Preview' })).toContain('Added');
  await button(page, 'Apply').click();
  await expect.poll(() => actionFor('傻逼')).toBe('mask');
});
