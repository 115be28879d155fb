import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { inChinese } from '../../gateway/console/language/gateway-messages.ts';
import { runCommand, startGateway, temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { LABELLED, learnedRule, ORDINARY, REWORDED, SPAM } from './messages.ts';

const folder = temporaryFolder();
let redis;
let first;
let second;

const say = async (gateway, user, text) =>
  (await gateway.call('POST', '/v1/moderate', { user, room: 'lobby', text })).body;
const learn = (body) => first.call('POST', '/v1/learning', body);
const waiting = async () => (await first.call('GET', '/v1/cases?limit=200')).body.cases;

beforeAll(async () => {
  redis = await startRedis();
  [first, second] = await Promise.all([1, 2].map(() => startGateway({ redisUrl: redis.url })));
  await first.push('chat', { rules: [{ term: 'coinbarn', category: 'ads', action: 'hold' }] });
});
afterAll(async () => {
  await Promise.all([first.discard(), second.discard()]);
  await redis.stop();
});

test('the command learns from a file with no gateway, and says what is wrong with one', async () => {
  const [messages, out] = [join(folder, 'messages.csv'), join(folder, 'file.json')];
  const write = (rows) =>
    writeFileSync(messages, `text,label\n${rows.map((row) => `${row.text},${+row.bad}\n`).join('')}`);
  write(LABELLED);
  const { code, stdout } = await runCommand(['dict', 'learn', messages, '--out', out]);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/recall +100\.0%\n +false alarms +0\.00%/)]);
  expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual({ name: 'file', rules: [learnedRule()] });

  write(LABELLED.slice(0, 30));
  const run = (...args) => runCommand(['dict', 'learn', messages, '--out', out, ...args]);
  const [tooFew, unclear] = await Promise.all([run(), run('--false-alarms', '0.1')]);
  expect(tooFew.stderr).toContain('messages.csv: learning needs at least 10');
  expect(unclear.stderr).toContain('--false-alarms must be a percentage such as 0.5%');
});

test('spam that was removed in review is learned, and a reworded copy is flagged on another gateway', async () => {
  await Promise.all(SPAM.map((text, at) => say(first, `seller-${at % 2}`, text)));
  await say(first, 'ann', 'is coinbarn a scam? do not trust them');
  await expect.poll(waiting).toHaveLength(SPAM.length + 1);
  for (const [user, decision] of Object.entries({ 'seller-0': 'remove', 'seller-1': 'remove', ann: 'dismiss' })) {
    expect((await first.call('POST', '/v1/cases/decisions', { user, decision })).status).toBe(200);
  }

  // So far the gateway has seen only flagged messages.
  const refusal = await learn({ category: 'ads' });
  expect([refusal.status, JSON.stringify(refusal.body)]).toEqual([
    400,
    expect.stringContaining('recent traffic has 0'),
  ]);

  await Promise.all(ORDINARY.map((text, at) => say(first, at < 10 ? 'leaver' : `player-${at}`, text)));
  // The word list misses these two, and they must not count as ordinary.
  await say(first, 'seller-0', 'gems and gold wholesale');
  await say(first, 'seller-9', SPAM[0].replace('coinbarn', 'coinbarns'));

  const out = join(folder, 'learned.json');
  const { stdout } = await first.command(['dict', 'learn', '--category', 'ads', '--out', out]);
  expect(stdout).toContain('Learned from 24 bad messages, 1 dismissed and 240 ordinary ones');
  expect(readFileSync(out, 'utf8')).not.toContain('coins');
  expect((await first.command(['dict', 'preview', 'learned', out])).stdout).toMatch(/Newly hit: 1 .*\n.*coinbarns/);
  expect((await say(second, 'seller-2', REWORDED)).action).toBe('allow');

  expect(await first.command(['dict', 'push', 'learned', out])).toMatchObject({ code: 0, stderr: '' });
  const hit = { dictionary: 'learned', term: 'learned-ads', category: 'ads', score: expect.any(Number) };
  const verdict = await say(second, 'seller-2', REWORDED);
  expect([verdict.action, verdict.hits[0]]).toMatchObject(['flag', hit]);
  await expect.poll(async () => (await waiting())[0]?.hits[0]).toMatchObject(hit);
  expect((await say(second, 'bo', 'shall we try the castle')).action).toBe('allow');
  expect((await second.call('GET', '/v1/dictionaries/learned')).body).toEqual(JSON.parse(readFileSync(out, 'utf8')));
});

test('incidents are listed, and can be learned from', async () => {
  const { categories, incidents } = (await first.call('GET', '/v1/learning')).body;
  expect(categories).toEqual([{ category: 'ads', removed: 24 }]);
  expect((await first.command(['dict', 'learn'])).stdout).toContain(`--incidents ${incidents[0].id}`);
  const { body } = await learn({ incidents: [incidents[0].id] });
  expect(body.messages).toMatchObject({ bad: 12, dismissed: 0 });
});

test.each([
  [{}, 400],
  [{ incidents: ['w0'] }, 404],
  [{ category: 'other' }, 400],
])('%j is refused, in words that the console can translate', async (request, expected) => {
  const { status, body } = await learn(request);
  expect([status, inChinese(body.error.message)]).toEqual([expected, expect.any(String)]);
});

test("an erased user's messages stay out", async () => {
  for (const user of ['seller-1', 'leaver']) await second.call('DELETE', `/v1/users/${user}`);
  expect((await learn({ category: 'ads' })).body.messages).toEqual({ bad: 12, dismissed: 1, ordinary: 230 });
});

test('a model that hits ordinary chat gets a short warning, and no allow phrases are suggested for it', async () => {
  const rule = learnedRule();
  const rules = [{ model: { ...rule.model, threshold: 0.0001 } }];
  const { body } = await first.call('POST', '/v1/dictionaries/eager/preview', { rules });
  expect(body.warnings).toEqual([expect.stringMatching(/^the list hits ordinary chat.{1,200}Learn the model again/)]);
  expect([body.harm.remove, body.suggestedAllow]).toEqual([[], []]);
});
