/** Holds the current code to the promises of docs/upgrading.md, by running the real release beside it. */
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import * as currentClient from '../../dist/shared/client/index.js';
import * as currentLibrary from '../../dist/shared/index.js';
import { runCommand, startGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { connect, DICTIONARY, moderate, moderator, numbered, shipped, textsOf } from '../review/fleet.ts';
import { incidentModerator, publish, raidOf, sentence } from '../review/incidents.ts';
import { buildRelease, hasHistory, RELEASED_COMMIT } from './release.ts';

const NO_HISTORY = `Commit ${RELEASED_COMMIT} is not in this checkout, so only test/fixtures/v1 stands for the release.`;

let release;
beforeAll(async () => {
  if (hasHistory) release = await buildRelease();
  else console.warn(NO_HISTORY);
}, 300_000);
beforeEach((context) => context.skip(!hasHistory, NO_HISTORY));

async function start(which: 'released' | 'current', settings) {
  const gateway = await startGateway(settings, which === 'released' ? { main: release.main } : {});
  onTestFinished(gateway.stop);
  return gateway;
}

async function ownRedis() {
  const server = await startRedis();
  onTestFinished(server.stop);
  return server;
}

async function decideCaseOf(gateway, user, decision, more = {}) {
  const mia = moderator(gateway);
  const { status, body } = await mia.decide(await mia.claim({ user }), decision, more);
  expect(status, JSON.stringify(body)).toBe(200);
}

describe('what the release stored', () => {
  const STORED = [
    '/v1/dictionaries',
    '/v1/dictionaries/chat/rules',
    '/v1/dictionaries/chat/history',
    '/v1/cases',
    '/v1/cases?state=decided',
    '/v1/users/removed',
    '/v1/sanctions',
    '/v1/terms',
    '/v1/proposals',
    '/v1/audit',
    '/v1/revocations',
  ];
  async function readAll(gateway) {
    const answers = await Promise.all(STORED.map((path) => gateway.call('GET', path)));
    expect(answers.map(({ status }) => status)).toEqual(STORED.map(() => 200));
    return Object.fromEntries(STORED.map((path, index) => [path, answers[index].body]));
  }

  test('opens whole from its data folder, and can still be worked on', async () => {
    const old = await start('released', {});
    const firstRevision = await old.push('chat', DICTIONARY);
    await old.call('PATCH', '/v1/dictionaries/chat?wait=true', { add: [{ term: '坏蛋' }] });
    const texts = {
      waiting: '你这个坏蛋',
      held: 'a scam',
      plain: 'darn it',
      removed: 'vile',
      dismissed: 'darn good',
    };
    await moderate(
      old,
      Object.entries(texts).map(([user, text]) => ({ user, text, room: 'lobby' })),
    );
    await shipped(old);
    await decideCaseOf(old, 'removed', 'remove', { note: 'a slur', sanction: { kind: 'mute', duration: '1d' } });
    await decideCaseOf(old, 'dismissed', 'dismiss', { allow: { phrase: 'darn good' } });
    const revoked = await tokenFor('moderator', { sub: 'former' });
    expect((await old.call('POST', '/v1/revocations', { sub: 'former' })).status).toBe(200);
    const minted = await runCommand(['token', '--role', 'moderator', '--sub', 'kept'], { main: release.main });
    const before = await readAll(old);
    expect(textsOf(before['/v1/cases'].cases).sort()).toEqual(['a scam', 'darn it', '你这个坏蛋']);
    await old.stop();

    const current = await start('current', { dataDir: old.dataDir });
    expect(await readAll(current)).toMatchObject(before);
    expect((await current.call('GET', '/v1/cases', undefined, { token: minted.stdout.trim() })).status).toBe(200);
    expect((await current.call('GET', '/v1/cases', undefined, { token: revoked })).status).toBe(401);
    const player = await connect(current);
    expect(await player.request({ type: 'moderate', user: 'removed', text: 'hi' })).toMatchObject({ code: 'muted' });
    expect(await player.request({ type: 'moderate', text: '坏蛋' })).toMatchObject({ text: '**' });

    for (const user of ['waiting', 'held', 'plain']) await decideCaseOf(current, user, 'confirm');
    expect(await moderator(current).list({ room: 'lobby' })).toEqual([]);
    expect(
      (await current.call('POST', '/v1/dictionaries/chat/rollback?wait=true', { revision: firstRevision })).status,
    ).toBe(200);
    expect(await player.request({ type: 'moderate', text: '坏蛋' })).toMatchObject({ action: 'allow' });
  });

  test('has built-in lists that an upgrade brings up to date, with the edits kept, for both releases', async () => {
    const { url: redisUrl } = await ownRedis();
    const old = await start('released', { redisUrl, builtin: 'en,zh' });
    await old.call('PATCH', '/v1/dictionaries/en?wait=true', { add: ['zounds'], remove: ['idiot'] });
    const current = await start('current', { redisUrl });
    expect((await current.command(['status'])).stdout).toContain('newer built-in lists for en, zh');
    const exported = async (gateway, name) => (await gateway.call('GET', `/v1/dictionaries/${name}`)).body;
    const before = await exported(old, 'en');

    expect(await current.command(['dict', 'upgrade'])).toMatchObject({ code: 0 });
    const [en, zh] = currentLibrary.builtinDictionaries();
    expect(await exported(old, 'zh')).toEqual(zh);
    const kept = en.rules.filter(({ term }) => term?.replaceAll('*', '') !== 'idiot');
    expect((await exported(old, 'en')).rules).toEqual([...kept, 'zounds']);
    await old.call('PATCH', '/v1/dictionaries/zh?wait=true', { add: ['坏家伙'] });
    expect((await current.call('GET', '/v1/status')).body.upgradable).toEqual([]);

    await current.command(['dict', 'rollback', 'en']);
    expect(await exported(current, 'en')).toEqual(before);
    expect((await current.call('GET', '/v1/status')).body.upgradable).toEqual(['en']);
  });

  test('keeps the cases that a bot escalated, and gives them to moderators alone', async () => {
    const server = await ownRedis();
    const old = await start('released', { redisUrl: server.url });
    await old.push('chat', DICTIONARY);
    const seen = [];
    const bot = new Worker(
      'review',
      async ({ data }) => seen.push(data.text) && { decision: 'escalate', note: 'unsure' },
      {
        connection: { host: '127.0.0.1', port: server.port },
        prefix: '{hushgate}',
      },
    );
    onTestFinished(() => bot.close(true));
    await moderate(old, ['darn', 'scam'], { user: 'ann' });
    const notes = async (gateway) => (await moderator(gateway).list()).map(({ escalated }) => escalated);
    await expect.poll(() => notes(old)).toEqual(['unsure', 'unsure']);

    const current = await start('current', { redisUrl: server.url });
    await expect.poll(() => notes(current)).toEqual(['unsure', 'unsure']);
    await decideCaseOf(current, 'ann', 'confirm');
    await expect.poll(() => notes(old)).toEqual(['unsure']);
    await decideCaseOf(old, 'ann', 'confirm');
    await expect.poll(() => notes(current)).toEqual([]);
    expect(seen.sort()).toEqual(['darn', 'scam']);
  });

  test('is migrated for BullMQ once the last released gateway has stopped', async () => {
    const server = await ownRedis();
    const options = { connection: { host: '127.0.0.1', port: server.port }, prefix: '{hushgate}' };
    const old = await start('released', { redisUrl: server.url });
    await old.push('chat', DICTIONARY);
    const judge = async ({ data }) => ({ decision: data.text === 'darn' ? 'confirm' : 'escalate' });
    const [bot, queue] = [new Worker('review', judge, options), new Queue('review', options)];
    onTestFinished(() => Promise.all([bot.close(true), queue.close()]));
    await moderate(old, ['darn', 'vile'], { user: 'ann' });
    await expect.poll(() => moderator(old).list({ state: 'decided' })).toHaveLength(1);
    await expect.poll(() => moderator(old).list()).toMatchObject([{ escalated: expect.any(String) }]);

    // The released gateway can still read everything after the current one has used its new kinds of sanction.
    const current = await start('current', { redisUrl: server.url });
    await current.call('PUT', '/v1/sanctions/bo', { kind: 'shadow', duration: '1h' });
    await current.call('PUT', '/v1/sanctions/bo', { kind: 'warn' });
    await current.call('PUT', '/v1/sanctions/cy', { kind: 'mute', duration: '1h' });
    await expect.poll(() => moderate(old, ['hi'], { user: 'cy' })).toMatchObject([{ error: { code: 'muted' } }]);
    expect((await moderator(old).get('/v1/sanctions')).total).toBe(1);
    expect((await moderator(old).get('/v1/audit')).entries).toHaveLength(2);
    expect(await moderator(old).list({ state: 'decided' })).toHaveLength(1);

    await old.stop();
    await expect.poll(() => queue.getWaitingChildrenCount()).toBe(1);
    // While it stops, the released gateway may write a score in seconds again. The next round of the migration mends it.
    const redis = new Redis(server.url);
    onTestFinished(() => redis.disconnect());
    await expect.poll(() => redis.zcount(queue.toKey('completed'), 0, Date.now() / 10)).toBe(0);
    expect(await queue.removeOrphanedJobs()).toBe(0);
    expect(await queue.clean(7 * 86_400_000, 100, 'completed')).toEqual([]);
    expect(textsOf(await moderator(current).list({ state: 'decided' }))).toEqual(['darn']);
    expect(textsOf(await moderator(current).list())).toEqual(['vile']);
    expect((await moderator(current).get('/v1/audit', { type: 'decision' })).entries).toHaveLength(1);
  });

  test('serves chat while Redis is away, and its journal is shipped when Redis returns', async () => {
    const server = await ownRedis();
    const old = await start('released', { redisUrl: server.url });
    await old.push('chat', DICTIONARY);
    await server.stop();
    await moderate(old, numbered('darn before', 50));
    await old.kill();

    const current = await start('current', { redisUrl: server.url, dataDir: old.dataDir });
    await expect.poll(async () => (await current.call('GET', '/readyz')).status).toBe(200);
    expect(await moderate(current, ['darn after'])).toMatchObject([{ text: '**** after' }]);
    await server.start();
    await shipped(current);
    await expect
      .poll(async () => textsOf(await moderator(current).list()).sort())
      .toEqual([...numbered('darn before', 50), 'darn after'].sort());
  });
});

describe('a program written against the release', () => {
  test('finds every export, and gets the same results from the library', () => {
    expect(Object.keys(currentLibrary)).toEqual(expect.arrayContaining(Object.keys(release.library)));
    expect(Object.keys(currentClient)).toEqual(expect.arrayContaining(Object.keys(release.client)));
    const names = (library) => library.builtinDictionaries().map(({ name }) => name);
    expect(names(currentLibrary)).toEqual(names(release.library));

    const dictionaries = [{ name: 'chat', ...DICTIONARY }, ...release.library.builtinDictionaries()];
    const [old, current] = [release.library, currentLibrary].map((library) => library.createFilter(dictionaries));
    for (const text of ['good game', 'd.a.r.n it', 'a scam, nuke it', 'oh sh1t', '你是傻逼', 'Scunthorpe']) {
      expect(current.check(text), text).toEqual(old.check(text));
    }
  });

  test('gets the same frames through the released client', async () => {
    async function converse(which) {
      const gateway = await start(which, { redisUrl: (await ownRedis()).url });
      await gateway.push('chat', DICTIONARY);
      const client = release.client.createClient({ url: gateway.url, token: await tokenFor('server') });
      onTestFinished(() => client.close());
      const frames = [];
      for (const type of ['message', 'retract', 'restore', 'decision']) client.on(type, (frame) => frames.push(frame));
      await client.join('lobby');
      await client.subscribe('decisions');

      // One sender repeats itself quickly, which only a policy may stop.
      const verdicts = await Promise.all(
        ['hello', 'darn', 'nuke', ...Array(200).fill('buy gold at example.com')].map((text, index) =>
          client.moderate(text, { user: 'one', room: 'lobby', messageId: `m-${index}` }),
        ),
      );
      for (const [user, text, decision] of [
        ['ann', 'vile', 'remove'],
        ['bob', 'darn', 'dismiss'],
        ['cat', 'scam', 'dismiss'],
      ]) {
        verdicts.push(await client.publish('lobby', text, { user, messageId: user }));
        await decideCaseOf(gateway, user, decision);
        await expect.poll(() => frames.some((frame) => frame.type === 'decision' && frame.user === user)).toBe(true);
      }
      await gateway.call('PUT', '/v1/sanctions/ann', { kind: 'mute', duration: '1h' });
      const refusal = await client.moderate('hi', { user: 'ann' }).catch((error) => error.code);
      await expect.poll(() => frames.length).toBeGreaterThanOrEqual(8);
      const withoutTimes = ({ at, sentAt, cursor, caseId, id, ...rest }) => rest;
      const ordered = frames.toSorted((a, b) => `${a.messageId} ${a.type}`.localeCompare(`${b.messageId} ${b.type}`));
      return { verdicts: verdicts.map(withoutTimes), frames: ordered.map(withoutTimes), refusal };
    }
    const expected = await converse('released');
    expect(expected.refusal).toBe('muted');
    expect(await converse('current')).toMatchObject(expected);
  });

  test('works the current gateway with the released command', async () => {
    const gateway = await start('current', { redisUrl: (await ownRedis()).url });
    async function command(line, input = '') {
      const options = { main: release.main, settings: { url: gateway.url }, input };
      const { code, stdout, stderr } = await runCommand(line.split(' '), options);
      expect(code, `${line}: ${stderr}`).toBe(0);
      return stdout;
    }
    expect(await command('dict push chat -', 'darn\nheck\n')).toContain('2 rules, live on 1 gateway');
    expect(await command('dict add chat drat')).toContain('3 rules');
    expect(await command('dict history chat')).toContain('drat');
    await moderate(gateway, ['drat it'], { user: 'ann' });
    await shipped(gateway);
    expect(await command('review list')).toContain('drat it');
    expect(await command('status')).toContain('1 case waiting');
  });
});

describe('a rolling upgrade', () => {
  async function startBoth() {
    const settings = { redisUrl: (await ownRedis()).url };
    const released = await start('released', settings);
    await released.push('chat', DICTIONARY);
    return { settings, released, current: await start('current', settings) };
  }

  test.each([
    ['released', 'current'],
    ['current', 'released'],
  ])('what happens on the %s gateway reaches the %s one', async (from, to) => {
    const both = await startBoth();
    const [here, there] = [both[from], both[to]];
    const [sender, listener] = [await connect(here), await connect(there, 'lobby')];
    await listener.request({ type: 'subscribe', topic: 'decisions' });

    await here.push('more', { rules: [{ term: 'heck' }] });
    expect(await moderate(there, ['heck'], { user: 'ann' })).toMatchObject([{ text: '****' }]);

    await sender.request({ type: 'publish', room: 'lobby', user: 'bob', text: 'so vile', messageId: 'm-1' });
    expect(await listener.nextPush()).toMatchObject({ type: 'message', text: 'so ****' });
    await decideCaseOf(here, 'bob', 'remove', { sanction: { kind: 'mute', duration: '1h' } });
    await expect.poll(() => listener.pushes.map(({ type }) => type).sort()).toEqual(['decision', 'message', 'retract']);
    const speak = () => listener.request({ type: 'moderate', user: 'bob', text: 'hi' });
    await expect.poll(speak).toMatchObject({ code: 'muted' });
    await here.call('DELETE', '/v1/sanctions/bob');
    await expect.poll(speak).toMatchObject({ action: 'allow' });

    // This case was opened by the other release.
    await decideCaseOf(here, 'ann', 'dismiss');
    for (const gateway of [here, there]) {
      expect(await moderator(gateway).list()).toEqual([]);
      expect(textsOf(await moderator(gateway).list({ state: 'decided' })).sort()).toEqual(['heck', 'so vile']);
    }

    const token = await tokenFor('moderator', { sub: 'former' });
    await here.call('POST', '/v1/revocations', { sub: 'former' });
    await expect.poll(async () => (await there.call('GET', '/v1/cases', undefined, { token })).status).toBe(401);
  });

  test('cases of the released gateway get incidents, which follow its decisions; it can read a log with undos', async () => {
    const settings = { redisUrl: (await ownRedis()).url };
    const released = await start('released', settings);
    await released.push('chat', DICTIONARY);
    const text = `darn ${sentence()}`;
    await publish(released, [...raidOf(text, 6, 'lobby'), { user: 'ann', room: 'lobby', text: 'darn' }]);
    const mia = incidentModerator(await start('current', settings));
    const shapes = async () => (await mia.incidents()).map(({ kind, cases }) => `${kind} ${cases}`);
    await expect.poll(shapes).toEqual(['wave 6']);
    await publish(released, [...raidOf(text, 2, 'lobby'), { user: 'bob', room: 'lobby', text: 'vile' }]);
    await expect.poll(shapes).toEqual(['wave 8', 'sender 1']);
    await decideCaseOf(released, 'bob', 'confirm');
    expect(await shapes()).toEqual(['wave 8']);

    const answer = await mia.resolve(await mia.claimIn('lobby'), 'remove', {
      sanction: { kind: 'ban', duration: '1h' },
    });
    expect((await mia.undo(answer)).body).toEqual({ reopened: 8, lifted: 8 });
    expect(await moderator(released).list()).toHaveLength(9);
    expect((await moderator(released).get('/v1/audit')).entries.map(({ type }) => type)).not.toContain('undo');

    await mia.post('/v1/temporary-terms', { term: 'zorblax' });
    await released.push('more', { rules: ['heck'] });
    expect(await moderate(released, ['zorblax', 'heck'])).toMatchObject([{ action: 'hold' }, { action: 'mask' }]);
  });

  test('each hit becomes one case while the released gateway is replaced', async () => {
    const { settings, released, current } = await startBoth();
    const sent = ['darn old', 'darn new', 'darn meanwhile', 'darn replaced'].map((stem) => numbered(stem, 200));
    await Promise.all([moderate(released, sent[0]), moderate(current, sent[1])]);
    await Promise.all([released.kill(), moderate(current, sent[2])]);
    const replaced = await start('current', { ...settings, dataDir: released.dataDir });
    await moderate(replaced, sent[3]);
    await Promise.all([shipped(current), shipped(replaced)]);
    await expect.poll(async () => textsOf(await moderator(current).list()).sort()).toEqual(sent.flat().sort());
  });
});
