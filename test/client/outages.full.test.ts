import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { UnreachableError } from '../../shared/client/index.ts';
import { createFilter } from '../../shared/index.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { freePort } from '../harness/redis.ts';
import { startRelay } from './relay.ts';
import { casesOf, decide, nextEvent, openClient, useGateway } from './setup.ts';

const gateway = useGateway();

async function throughRelay(options = {}) {
  const relay = await startRelay(gateway);
  const client = await openClient(relay, options);
  await nextEvent(client, 'connect');
  return { relay, client };
}

async function unreachable(options = {}) {
  const relay = await startRelay(gateway);
  relay.down = true;
  return { relay, client: await openClient(relay, { timeoutMs: 200, ...options }) };
}

async function memberOf(room: string) {
  const member = await openClient(gateway);
  await member.join(room);
  return member;
}

describe('after a lost connection', () => {
  test('it is back in its rooms, but not in one that it left', async () => {
    const { relay, client } = await throughRelay();
    await Promise.all([client.join('kept'), client.join('left'), client.leave('left')]);
    relay.cut();
    await nextEvent(client, 'connect');
    await Promise.all([client.publish('left', 'no'), client.publish('kept', 'yes')]);
    expect(client.texts()).toEqual(['yes']);
  });

  test('a room that its new token does not cover is reported and dropped', async () => {
    const grants = [['a', 'b']];
    const { relay, client } = await throughRelay({ token: () => tokenFor('player', { rooms: grants.pop() ?? ['b'] }) });
    await Promise.all([client.join('a'), client.join('b')]);
    for (const _ of [1, 2]) {
      relay.cut();
      await nextEvent(client, 'connect');
    }
    await client.publish('b', 'still here');
    expect(client.texts()).toEqual(['still here']);
    expect(client.seen.error).toMatchObject([{ code: 'forbidden', message: expect.stringMatching(/rejoin "a"/) }]);
  });

  test("a server's unanswered messages are sent again, and make one delivery and one case", async () => {
    const member = await memberOf('retry');
    const { relay, client } = await throughRelay();
    relay.losing = ['replies'];
    const first = client.publish('retry', 'darn one', { user: 'retrier' });
    await expect.poll(member.texts).toEqual(['**** one']);
    relay.cut();
    const verdicts = await Promise.all([first, client.publish('retry', 'darn two', { user: 'retrier' })]);
    const ids = verdicts.map(({ messageId }) => messageId);
    await expect.poll(() => member.seen.message.map(({ messageId }) => messageId)).toEqual(ids);
    await expect.poll(async () => (await casesOf(gateway, 'retrier')).map(({ messageId }) => messageId)).toEqual(ids);
  });

  test("a player's unanswered message is not sent again, but one written while away is sent", async () => {
    const member = await memberOf('once');
    const { relay, client } = await throughRelay({ token: await tokenFor('player') });
    relay.losing = ['replies'];
    const first = client.publish('once', 'one');
    await expect.poll(member.texts).toEqual(['one']);
    relay.cut();
    await expect(first).rejects.toMatchObject({ name: 'UnreachableError', sent: true });
    await client.publish('once', 'two');
    await expect.poll(member.texts).toEqual(['one', 'two']);
  });

  test('no decision is missed or repeated, even before the first has come', async () => {
    const { relay, client } = await throughRelay();
    const other = await openClient(gateway);
    await other.moderate('darn', { user: 'earlier' });
    await decide(gateway, 'earlier', 'confirm');
    await client.subscribe('decisions');
    for (const user of ['first', 'second']) {
      relay.cut({ stayDown: true });
      await other.moderate('darn', { user });
      await decide(gateway, user, 'confirm');
      relay.down = false;
      await expect.poll(() => client.seen.decision.at(-1)?.user).toBe(user);
    }
    expect(client.seen.decision.map(({ user }) => user)).toEqual(['first', 'second']);

    await other.subscribe('decisions', { after: client.seen.decision[0].cursor });
    await expect.poll(() => other.seen.decision).toEqual([client.seen.decision[1]]);
  });

  test('a connection that has died in silence is found by the heartbeat', async () => {
    const { relay, client } = await throughRelay({ heartbeatMs: 100, timeoutMs: 1000 });
    relay.losing = ['requests', 'replies'];
    expect((await nextEvent(client, 'disconnect')).message).toMatch(/silent for 1000 ms/);
    relay.cut();
    await nextEvent(client, 'connect');
  });

  test('the pauses between attempts double up to the limit, scaled by chance', async () => {
    vi.spyOn(Math, 'random').mockReturnValue(0.125);
    const timers = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => vi.restoreAllMocks());
    const { client } = await unreachable({ maxBackoffMs: 1001, timeoutMs: 10_000 });
    const pauses = [];
    client.on('disconnect', () => pauses.push(timers.mock.lastCall[1] * 8));
    await expect.poll(() => pauses.slice(0, 5)).toEqual([250, 500, 1000, 1001, 1001]);
  });

  test('the next address is tried', async () => {
    const { relay } = await unreachable();
    const client = await openClient({ url: [relay.url, gateway.url] });
    expect(await client.moderate('darn')).toMatchObject({ text: '****' });
  });

  test('a gateway that has no dictionary yet is passed over', async () => {
    const empty = await startGateway({ redisUrl: `redis://127.0.0.1:${await freePort()}` });
    onTestFinished(() => empty.discard());
    const client = await openClient({ url: [empty.url, gateway.url] });
    expect(await client.moderate('darn')).toMatchObject({ text: '****' });
    expect(client.seen.disconnect).toMatchObject([{ message: expect.stringMatching(/no dictionary loaded/) }]);
  });
});

test('a subscription outlives a refused one', async () => {
  const client = await openClient(gateway);
  await client.subscribe('decisions');
  await expect(client.subscribe('decisions', { after: 'x' })).rejects.toMatchObject({ code: 'bad_request' });
  await client.moderate('darn', { user: 'steady' });
  await decide(gateway, 'steady', 'confirm');
  await expect.poll(() => client.seen.decision).toMatchObject([{ user: 'steady' }]);
});

describe('with no gateway in reach', () => {
  test('a request is rejected after the time-out, later ones at once, and none is sent afterwards', async () => {
    const member = await memberOf('late');
    const { relay, client } = await unreachable({ timeoutMs: 1000 });
    const start = performance.now();
    const error = await client.publish('late', 'one').catch((error) => error);
    expect(performance.now() - start).toBeGreaterThan(900);
    expect(error).toBeInstanceOf(UnreachableError);
    expect(error).toMatchObject({ code: 'unavailable', sent: false, message: expect.stringContaining('127.0.0.1') });

    const nextTurn = new Promise((resolve) => setImmediate(resolve, 'waited'));
    expect(await Promise.race([client.moderate('two').catch(() => 'at once'), nextTurn])).toBe('at once');

    relay.down = false;
    await nextEvent(client, 'connect');
    await client.publish('late', 'three');
    await expect.poll(member.texts).toEqual(['three']);
  });

  test.each([
    ['allow', 'allow', { action: 'allow', text: 'darn', hits: [] }],
    ['a filter', createFilter([{ name: 'local', rules: ['darn'] }]), { action: 'mask', text: '****' }],
  ])('whenUnreachable: %s answers for moderate, but not for publish', async (_name, whenUnreachable, result) => {
    const { client } = await unreachable({ whenUnreachable });
    expect(await client.moderate('darn', { messageId: 'm' })).toMatchObject({
      ...result,
      messageId: 'm',
      offline: true,
    });
    await expect(client.publish('lobby', 'darn')).rejects.toBeInstanceOf(UnreachableError);
  });

  test('the buffer is bounded, and overflowing it lets nothing through', async () => {
    const { relay, client } = await unreachable({ maxPending: 2, whenUnreachable: 'allow', timeoutMs: 20_000 });
    const kept = [client.moderate('darn'), client.moderate('darn')];
    await expect(client.moderate('darn')).rejects.toThrow(/2 requests are unanswered already \(maxPending\)/);
    relay.down = false;
    expect(await Promise.all(kept)).toMatchObject([{ text: '****' }, { text: '****' }]);
  });

  test('requests that time out on a live connection still count against the bound', async () => {
    const { relay, client } = await throughRelay({ maxPending: 1, timeoutMs: 1000 });
    await client.join('busy');
    const other = await openClient(gateway);
    const chatter = setInterval(() => other.publish('busy', 'hi'), 20);
    onTestFinished(() => clearInterval(chatter));
    relay.losing = ['requests'];
    await expect(client.moderate('one')).rejects.toMatchObject({
      sent: true,
      message: expect.stringMatching(/behind/),
    });
    await expect(client.moderate('two')).rejects.toThrow(/maxPending/);
    relay.cut();
    await nextEvent(client, 'connect');
    expect(await client.moderate('three')).toMatchObject({ text: 'three' });
  });

  test("a stall of the caller's own event loop is no time-out", async () => {
    const { client } = await throughRelay({ timeoutMs: 1000, whenUnreachable: 'allow' });
    const verdict = client.moderate('darn');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1300);
    expect(await verdict).toMatchObject({ text: '****' });
  });
});

describe('with a gateway of its own', () => {
  async function startAnother(settings = {}) {
    const another = await startGateway({ redisUrl: gateway.redisUrl, ...settings });
    onTestFinished(() => another.discard());
    return another;
  }

  test('a stop loses, repeats and reorders nothing, for a server or a player', async () => {
    const leaving = await startAnother({ playerRate: 100_000, playerBurst: 100_000 });
    const staying = await startAnother({ playerRate: 100_000, playerBurst: 100_000 });
    const member = await memberOf('rolling');
    const url = [leaving.url, staying.url];
    const senders = {
      server: await openClient({ url }),
      player: await openClient({ url }, { token: await tokenFor('player') }),
    };
    await Promise.all(Object.values(senders).map((sender) => sender.publish('rolling', '0')));
    const stopped = leaving.stop();
    await Promise.all(
      Object.entries(senders).map(async ([role, sender]) => {
        const sent = [];
        while (sender.seen.connect.length < 2 && sent.length < 5000) {
          sent.push(sender.publish('rolling', `${sent.length + 1}`));
          await new Promise((resolve) => setTimeout(resolve));
        }
        await Promise.all(sent);
        expect(sender.seen.disconnect[0].message).toMatch(/restarting/);
        const heard = () => member.seen.message.filter(({ user }) => user === `test-${role}`).map(({ text }) => +text);
        await expect.poll(heard).toEqual([0, ...sent.map((_, index) => index + 1)]);
      }),
    );
    await stopped;
  });

  test('a gateway that refuses a hit it cannot journal is not "unreachable"', async () => {
    const full = await startAnother({ maxJournalBytes: 1 });
    const client = await openClient(full, { whenUnreachable: 'allow' });
    await expect(client.moderate('darn')).rejects.toMatchObject({ name: 'HushgateError', code: 'unavailable' });
    expect(await Promise.allSettled([client.moderate('darn'), client.moderate('hi')])).toMatchObject([
      { reason: { code: 'unavailable' } },
      { value: { action: 'allow', text: 'hi' } },
    ]);
  });
});
