import { describe, expect, onTestFinished, test } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { agreeTo, button, seeCase, textOf, useConsole, violationsOf } from './browser.ts';

const world = useConsole();
const openQueue = (room, options?) => world.open('moderator', `#/review?room=${room}`, options);
const stateOf = (subject) => expect.poll(async () => (await world.caseOf(subject)).state);
const outcomeOf = (subject) => expect.poll(async () => (await world.caseOf(subject)).outcome);

describe('a shift', () => {
  test('is worked with one key a case, worst first, and the room sees each decision', async () => {
    const member = await connectWs(world.gateway, await tokenFor('server'));
    onTestFinished(member.close);
    await member.request({ type: 'join', room: 'shift' });
    const publish = (user, text) => member.request({ type: 'publish', room: 'shift', user, text });
    await publish('bo', 'anyone for a match?');
    const mild = await publish('al', 'oh darn');
    const middling = await publish('al', 'check this out');
    const severe = await publish('cy', '你这个笨蛋');
    const held = await publish('di', 'is cheap gold a scam?');
    await expect.poll(async () => (await world.gateway.call('GET', '/v1/cases?room=shift')).body.cases).toHaveLength(4);

    const page = await openQueue('shift');
    await seeCase(page, 'is cheap gold a scam?');
    await textOf(page.locator('.typed mark')).toBe('cheap gold');
    await textOf(page.locator('.shown')).toMatch(/Nothing yet. It is held/);
    await textOf(page.getByRole('table', { name: 'Hits' })).toContain('cheap gold chat spam Moderate Hold');
    await textOf(page.locator('.context li').first()).toMatch(/bo ?anyone for a match\?$/);
    await textOf(page.locator('.depth')).toMatch(/^3 waiting 0 held 1 in review/);
    await page.keyboard.press('d');

    await seeCase(page, '你这个笨蛋');
    await textOf(page.locator('.shown dd')).toBe('你这个**');
    await page.keyboard.press('r');
    await seeCase(page, 'check this out');
    await page.keyboard.press('d');
    await seeCase(page, 'oh darn');
    await textOf(page.getByRole('region', { name: 'Sender' })).toContain('check this out');
    await page.keyboard.press('c');
    await page.getByText('No case fits these filters').waitFor();

    // Dismissals wait before they are sent, so the pushes may come in another order than the keys.
    await expect
      .poll(() => member.pushes.slice(4).sort((a, b) => a.type.localeCompare(b.type)))
      .toMatchObject([
        { type: 'message', messageId: held.messageId, text: 'is cheap gold a scam?' },
        { type: 'restore', messageId: middling.messageId, text: 'check this out' },
        { type: 'retract', messageId: severe.messageId },
      ]);
    const { cases } = (await world.gateway.call('GET', '/v1/cases?state=decided&room=shift')).body;
    expect(cases.find(({ text }) => text === 'oh darn')).toMatchObject({
      messageId: mild.messageId,
      outcome: { decision: 'confirm', by: 'test-moderator' },
    });

    await publish('al', 'darn, late again');
    await seeCase(page, 'darn, late again');
    await textOf(page.getByRole('region', { name: 'Sender' })).toMatch(/1 Dismissed.*check this out Dismissed/);
  });

  test("takes a note, a mute and a user's cases within the filter with one decision, and lifts the mute", async () => {
    const wave = [await world.say('seller', 'wave', 'cheap gold 1'), await world.say('seller', 'wave', 'cheap gold 2')];
    const elsewhere = await world.say('seller', 'trade', 'cheap gold 3');
    const bystander = await world.say('bystander', 'wave', 'darn sellers');
    const page = await openQueue('wave');
    await seeCase(page, 'cheap gold 1');
    await page.keyboard.press('n');
    await page.keyboard.type('crude spam');
    for (const key of ['Enter', 'm', 'm', 'a']) await page.keyboard.press(key);
    await textOf(page.locator('.decisions .barred')).toContain('Not with a sanction');
    await page.keyboard.press('d');
    await page.keyboard.press('r');
    await textOf(page.getByRole('dialog')).toMatch(
      /All from this user .* Room: wave 2 Cases 1 Senders 2 Held #wave 2 The worst of them cheap gold 1/,
    );
    expect(await violationsOf(page)).toEqual([]);
    await agreeTo(page, 'Remove 2 cases?');

    await textOf(page.locator('.toast')).toContain('Removed · 2 cases · 1 sender muted');
    await stateOf(elsewhere).toBe('waiting');
    for (const each of wave) await outcomeOf(each).toMatchObject({ decision: 'remove', note: 'crude spam' });
    const [mute] = (await world.gateway.call('GET', '/v1/sanctions')).body.sanctions;
    expect([mute.user, mute.kind, mute.until - mute.at]).toEqual(['seller', 'mute', 3_600_000]);

    await seeCase(page, 'darn sellers');
    await page.keyboard.press('c');
    await outcomeOf(bystander).toEqual({
      decision: 'confirm',
      by: 'test-moderator',
      source: 'moderator',
      at: expect.any(Number),
    });

    await page.getByRole('link', { name: 'Sanctions' }).click();
    await button(page, 'Lift: seller').click();
    await page.getByText('Nobody is muted or banned').waitFor();
    await button(page, 'Sanction a user').click();
    await page.getByLabel('User', { exact: true }).fill('a/b?c');
    await page.getByLabel('Sanction', { exact: true }).selectOption('Ban');
    await button(page, 'Impose').click();
    await textOf(page.getByRole('table')).toMatch(/a\/b\?c Banned in 10 min/);
  });

  test('proposes the word around a false alarm as an allow phrase', async () => {
    const subject = await world.say('al', 'propose', 'reach the checkpoint first');
    const page = await openQueue('propose');
    await seeCase(page, 'reach the checkpoint first');
    await page.keyboard.press('p');
    expect(await page.getByRole('textbox', { name: 'Allow phrase' }).inputValue()).toBe('checkpoint');
    expect(await violationsOf(page)).toEqual([]);
    await page.keyboard.press('Enter');
    await outcomeOf(subject).toMatchObject({ decision: 'dismiss' });
    const { proposals } = (await world.gateway.call('GET', '/v1/proposals')).body;
    expect(proposals).toMatchObject([{ phrase: 'checkpoint', dictionary: 'chat' }]);
  });

  test('filters and pages the lists, and takes a case from one', async () => {
    const messages = Array.from({ length: 26 }, (_, n) => ({ user: `u${n}`, room: 'long', text: `darn ${n}` }));
    await world.gateway.call('POST', '/v1/moderate', { messages });
    const chosen = await world.say('odd', 'long', 'darn, the last');
    const page = await world.open('moderator', '#/review/waiting');
    await button(page, 'Filters').click();
    await page.getByLabel('Room', { exact: true }).fill('long');
    await page.keyboard.press('Enter');
    await textOf(page.locator('tbody td:nth-child(4)')).toBe(Array(25).fill('#long').join(' '));
    await button(page, 'Next').click();
    await expect.poll(() => page.locator('tbody tr').count()).toBe(2);
    await page.getByRole('link', { name: 'darn, the last' }).click();
    await page.getByRole('link', { name: 'Decide this case' }).click();
    await seeCase(page, 'darn, the last');
    await page.getByLabel('Note').fill('by mouse');
    await button(page, /^Confirm/).click();
    await outcomeOf(chosen).toMatchObject({ decision: 'confirm' });

    await page.goto(`${world.gateway.url}/#/review/decided?room=long`);
    await textOf(page.locator('tbody')).toMatch(/^darn, the last by mouse odd #long Confirmed test-moderator/);
  });
});

describe('a case in hand', () => {
  test('goes back on a skip, a break, another page, and a closed tab', async () => {
    const first = await world.say('al', 'back', 'idiot one');
    const second = await world.say('al', 'back', 'darn two');
    const page = await openQueue('back');
    await seeCase(page, 'idiot one');
    await page.keyboard.press('s');
    await seeCase(page, 'darn two');
    await stateOf(first).toBe('waiting');
    await page.keyboard.press('s');
    await button(page, 'Show them again').click();

    const leavings = [
      [() => page.keyboard.press('b'), () => page.keyboard.press('b')],
      [() => page.keyboard.press('3'), () => page.goBack()],
      [() => page.goto('about:blank'), () => {}],
    ];
    for (const [leave, comeBack] of leavings) {
      await seeCase(page, 'idiot one');
      await stateOf(first).toBe('claimed');
      await leave();
      await stateOf(first).toBe('waiting');
      await comeBack();
    }
    await stateOf(second).toBe('waiting');
  });

  test('is renewed while its moderator is there, and handed back once they are not', async () => {
    const subject = await world.say('al', 'idle', 'darn it');
    const page = await world.open('moderator', '#/try');
    await page.clock.install();
    await page.goto(`${world.gateway.url}/#/review?room=idle`);
    await seeCase(page, 'darn it');
    const renewal = page.waitForResponse(/\/renew$/);
    await page.clock.fastForward('00:45');
    expect((await renewal).status()).toBe(200);
    await expect
      .poll(async () => {
        await page.clock.fastForward('06:00');
        return page.getByText('You were away').count();
      })
      .toBe(1);
    await stateOf(subject).toBe('waiting');
  });

  test('is not decided by a double tap, a key held down, or keys that are turned off', async () => {
    await world.say('al', 'tap', 'idiot one');
    const second = await world.say('al', 'tap', 'darn two');
    const page = await world.open('moderator', '#/try');
    await page.clock.install();
    await page.goto(`${world.gateway.url}/#/review?room=tap`);
    await seeCase(page, 'idiot one');
    await page.clock.pauseAt((await page.evaluate('Date.now()')) + 10_000);
    await page.keyboard.down('r');
    await textOf(page.locator('.typed')).toBe('darn two');
    await page.keyboard.press('c');
    await page.clock.resume();
    await seeCase(page, 'darn two');
    await page.keyboard.down('r');
    await page.keyboard.up('r');

    await page.keyboard.press('?');
    await page.getByLabel('Use single-key shortcuts').uncheck();
    await page.keyboard.press('Escape');
    await page.keyboard.press('r');
    await button(page, /^Dismiss/).press('Enter');
    await outcomeOf(second).toMatchObject({ decision: 'dismiss' });
  });

  test('that was lost says so, and no other slides under the key', async () => {
    const subject = await world.say('al', 'lost', 'idiot one');
    await world.say('al', 'lost', 'darn two');
    const page = await world.open('moderator', '#/try');
    const claimed = page.waitForResponse(/\/claim$/);
    await page.goto(`${world.gateway.url}/#/review?room=lost`);
    const { lease } = await (await claimed).json();
    await seeCase(page, 'idiot one');
    await world.gateway.call('POST', `/v1/cases/${subject.id}/release`, { lease });
    await world.decide(subject, { decision: 'dismiss' });

    await page.keyboard.press('r');
    await page.getByText('This case is no longer yours').waitFor();
    await outcomeOf(subject).toMatchObject({ decision: 'dismiss', by: 'test-ops' });
    await button(page, 'Next case').click();
    await seeCase(page, 'darn two');
  });

  test("shows a stranger's text as text, on a phone too", async () => {
    const user = '<img src=x onerror=alert(1)>\u202E';
    await world.say(user, 'odd', `<script>alert(1)</script> ${'W'.repeat(300)}`);
    await world.say(user, 'odd', '<b>da\u200Brn</b> \u202Eevil');
    const page = await openQueue('odd', { viewport: { width: 320, height: 640 } });
    await seeCase(page, '<b>daU+200Brn</b> U+202Eevil');
    await textOf(page.locator('.typed mark')).toBe('daU+200Brn');
    await textOf(page.locator('.author')).toBe('<img src=x onerror=alert(1)>U+202E');
    expect(await page.locator('main').locator('img, script, .typed b').count()).toBe(0);
    expect(await page.content()).not.toMatch(/>[^<]*[\u202E\u200B]/);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
    const { y, height } = await button(page, /^Remove/).boundingBox();
    expect(y + height).toBeLessThan(640);
  });
});

test('a moderator is not offered what only operators may do', async () => {
  const page = await world.open('moderator', '#/dictionaries');
  await textOf(page.locator('.empty')).toContain('This page is for operators');
  await textOf(page.getByRole('navigation', { name: 'Main' })).toMatch(/^Inbox (\d+ )?Cases Policy Try it Overview$/);
  await page.getByRole('link', { name: 'Try it' }).click();
  await page.getByLabel('Text', { exact: true }).fill('darn');
  await textOf(page.locator('.verdict')).toContain('****');
  await page.getByText('takes an operator’s token').waitFor();
});
