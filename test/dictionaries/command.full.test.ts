import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway, type TestGateway, temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { maskedBy, verdictOf } from './parts.ts';

let redis;
let gateway: TestGateway;
const folder = temporaryFolder();

beforeAll(async () => {
  redis = await startRedis();
  gateway = await startGateway({ redisUrl: redis.url, builtin: 'en' });
});
afterAll(async () => {
  await gateway.stop();
  await redis.stop();
});

function file(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function dict(...args: string[]) {
  const { code, stdout, stderr } = await gateway.command(['dict', ...args]);
  expect(code, stderr).toBe(0);
  return stdout + stderr;
}

test("an operator's day", async () => {
  expect(await dict('list')).toMatch(/^NAME .*\nen +[\d,]+ +[\d,]+ +1 .* hushgate\n$/);

  const list = file('list.txt', Buffer.from('\ufeffzounds\r\n*rat*\r\n', 'utf16le'));
  const messages = file('chat.jsonl', 'a pirate\u001b[2J\n{"text":"zounds!","label":1}\n{hello\n');
  const preview = await dict('preview', 'chat', list, '--messages', messages);
  expect(preview).toContain('Newly hit: 2 (66.7%)\n  a pirate\\u{1b}[2J  [allow -> mask: rat]\n  zounds!  [');
  expect(preview).toContain('hushgate dict add chat --allow pirate ');

  expect(await dict('push', 'chat', list)).toBe(
    'chat: revision 2, 2 rules, live on 1 gateway.\n  2 added (zounds, *rat*)\n',
  );
  await dict('add', 'chat', '--allow', 'pirate');
  await dict('add', 'chat', 'egad', '--rule', '{"detect":"link"}', '--action', 'block', '--severity', '3');
  expect(await verdictOf(gateway, 'egad, a pirate rat')).toMatchObject({ action: 'block', text: '****, a pirate ***' });
  expect(await dict('remove', 'chat', 'zounds', 'zonds')).toMatch(/1 removed \(zounds\)\nwarning: not in .*"zonds"/);
  expect((await gateway.command(['status'])).stdout).toMatch(/^Revision 5, live on 1 of 1 gateway\..* 5 +current /s);

  await dict('rollback', 'chat');
  expect(await maskedBy(gateway, 'zounds')).toBe('******');
  const [history, text, page] = await Promise.all([
    dict('history', 'chat'),
    dict('show', 'chat', '--format', 'txt', '--revision', '2'),
    dict('show', 'chat', '--prefix', 'ra'),
  ]);
  expect(history).toMatch(/\n6 .* rollback to 4 +4 +1 added \(zounds\)\n5 .* edit /);
  expect([text, page]).toEqual(['zounds\n*rat*\n', '*rat*\n']);

  const exported = await dict('show', 'chat');
  await dict('delete', 'chat');
  expect(await maskedBy(gateway, 'zounds')).toBe('zounds');
  expect(JSON.parse((await gateway.command(['dict', 'push', 'chat', '-', '--json'], exported)).stdout).live).toBe(true);
  expect(await dict('show', 'chat')).toBe(exported);
}, 120_000);

test('added terms are tidied and checked as those of a file are', async () => {
  await gateway.push('typed', { rules: ['darn'] });
  expect(await dict('add', 'typed', ' yy ', '傻瓜，笨蛋')).toMatch(/2 added \(yy, .*"傻瓜，笨蛋" is one term/s);
  const garbled = await gateway.command(['dict', 'add', 'typed', 'crÃ©tin']);
  expect(garbled).toMatchObject({ code: 1, stderr: expect.stringMatching(/"crétin" garbled/) });
});

test('a preview names the terms that make the difference, and refuses JSON that has no text', async () => {
  await gateway.push('pair', { rules: ['gadzooks', 'odsbodkins'] });
  const preview = (line) => ['preview', 'pair', '--remove', 'gadzooks', '--messages', file('line.txt', line)];
  expect(await dict(...preview('gadzooks odsbodkins'))).toContain('[mask -> mask: gadzooks]');
  const wrong = await gateway.command(['dict', ...preview('{"remark":"hi"}')]);
  expect(wrong).toMatchObject({ code: 1, stderr: expect.stringMatching(/line.txt: item 1: .*"text"/) });
});

test('a large file shows its progress', async () => {
  const output = await dict('push', 'padded', file('padded.txt', `padding\n${'# comment\n'.repeat(200_000)}`));
  expect(output).toMatch(/1 rule, live.*\[-+\] \d+s Uploading.*\[#+-+\] \d+s Checking and storing/s);
});

test.concurrent.each([
  [['push', 'en', join(folder, 'absent.txt')], /absent.txt: there is no such file/],
  [['push', 'en', file('empty.txt', '')], /would wipe .* add --force/],
  [['push', 'en', file('one.txt', 'x'), '--if-match', '999'], /was last changed at revision 1/],
  [['show', '..'], /is named with/],
  [['add', 'en', '--rule', '{'], /--rule must be JSON/],
  [['rollback', 'en'], /has no earlier revision/],
  [['recover'], /nothing to recover/],
])('%j fails in one line', async (args, message) => {
  const { code, stdout, stderr } = await gateway.command(['dict', ...args]);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^hushgate: .*\n$/);
  expect(stderr).toMatch(message);
});
