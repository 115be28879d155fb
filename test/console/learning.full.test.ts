import { expect, test } from 'vitest';
import { ORDINARY, REWORDED, SPAM } from '../learning/messages.ts';
import { button, textOf, useConsole, violationsOf } from './browser.ts';

const world = useConsole();

test('an operator learns from a category, and then in Chinese from an incident', async () => {
  await world.gateway.push('ads', { rules: [{ term: 'coinbarn', category: 'ads', action: 'hold' }] });
  for (const [at, text] of SPAM.entries()) await world.say(`seller-${at % 2}`, 'lobby', text);
  for (const user of ['seller-0', 'seller-1'])
    await world.gateway.call('POST', '/v1/cases/decisions', { user, decision: 'remove' });
  await Promise.all(ORDINARY.map((text) => world.say('al', 'lobby', text)));

  const page = await world.open('ops', '#/dictionaries');
  await button(page, 'Learn from review').click();
  await page.getByLabel('Category').selectOption('ads · 24 removed');
  expect(await violationsOf(page)).toEqual([]);
  await button(page, 'Preview').click();
  await textOf(page.getByRole('region', { name: 'Preview' })).toMatch(
    /Learned from 24 removed.*Added 1 model learned-ads/,
  );
  expect((await world.check(REWORDED)).action).toBe('allow');
  await button(page, 'Apply').click();
  await textOf(page.locator('tbody')).toBe('model learned-ads ads Moderate Flag');
  expect((await world.check(REWORDED)).action).toBe('flag');

  const chinese = await world.open('ops', '#/dictionaries', { locale: 'zh-CN' });
  await button(chinese, '从审核中学习').click();
  await button(chinese, '预览').click();
  await textOf(chinese.getByRole('alert')).toContain('请选择要学习的类别或事件');
  await chinese.getByRole('checkbox').first().check();
  await chinese.getByRole('textbox', { name: '词库' }).fill('ads');
  await button(chinese, '预览').click();
  await textOf(chinese.getByRole('region', { name: '预览' })).toMatch(/已从 12 条移除的消息.*learned-spam/);
  await button(chinese, '应用').click();
  await textOf(chinese.locator('tbody')).toMatch(/模型 learned-spam.*coinbarn/);
});
