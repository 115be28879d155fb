/** Warnings, shadows, the `sanctions` topic, and what a refused sender is told. */
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { pathSegmentOf } from '../../shared/names.ts';
import { connectWs, TRANSPORTS } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { connect, moderate, moderator, pushesOf, startFleet, textsOf, unique } from './fleet.ts';

let fleet, a, b, mia, room, user;

beforeAll(async () => {
  fleet = await startFleet({}, { size: 2 });
  [a, b] = fleet.gateways;
  mia = moderator(a);
});
afterAll(() => fleet.stop());
beforeEach(() => {
  [room, user] = [unique('room'), unique('user')];
});

const impose = async (request) => (await mia.call('PUT', `/v1/sanctions/${user}`, request)).body;
const about = (pushes) => pushes.filter((push) => push.user === user);

async function player(gateway, sub) {
  const client = await connectWs(gateway, await tokenFor('player', { sub }));
  onTestFinished(client.close);
  await client.request({ type: 'join', room });
  return client;
}

describe.each(TRANSPORTS.slice(0, 2))('over $transport', (transport) => {
  async function server() {
    const client = await transport.connect(b, await tokenFor('server'));
    onTestFinished(client.close);
    return client;
  }

  test('a chat server hears of every sanction and its lifting, beside decisions, and can resume', async () => {
    const first = await server();
    await first.request({ type: 'subscribe', topic: 'sanctions' });
    await first.request({ type: 'subscribe', topic: 'decisions' });
    const ban = await impose({ kind: 'ban', duration: '1h', reason: 'scams' });
    await mia.call('DELETE', `/v1/sanctions/${user}`);
    await moderate(a, ['darn'], { user });
    await mia.decide(await mia.claim({ user }), 'confirm', { sanction: { kind: 'warn' } });
    await impose({ kind: 'shadow', duration: '1h' });
    await expect
      .poll(() => first.pushes)
      .toMatchObject([
        { type: 'sanction', user, kind: 'ban', until: ban.until, reason: 'scams' },
        { type: 'sanction', user, kind: 'ban', lifted: true },
        { type: 'decision' },
        { type: 'sanction', kind: 'warn' },
        { type: 'sanction', kind: 'shadow' },
      ]);

    const second = await server();
    await second.request({ type: 'subscribe', topic: 'sanctions', after: first.pushes[0].cursor });
    await expect.poll(() => second.pushes).toEqual([1, 3, 4].map((index) => first.pushes[index]));
  });

  test('a muted error says until when, of what kind and why', async () => {
    const client = await server();
    const { until } = await impose({ kind: 'mute', duration: '1h', reason: '刷屏' });
    await expect
      .poll(() => client.request({ type: 'moderate', user, text: 'hi' }))
      .toMatchObject({ type: 'error', code: 'muted', until, kind: 'mute', reason: '刷屏' });
  });
});

test('over HTTP a muted error has the same fields, alone and in a batch', async () => {
  const { until } = await impose({ kind: 'ban', duration: '1h' });
  const error = { code: 'muted', until, kind: 'ban', reason: '' };
  expect((await a.call('POST', '/v1/moderate', { user, text: 'hi' })).body).toMatchObject({ error });
  expect(await moderate(a, ['hi'], { user })).toMatchObject([{ error }]);
});

test('a warning reaches its player alone, and refuses nothing', async () => {
  const [warned, other] = [await player(b, user), await player(b, unique('other'))];
  const { at } = await impose({ kind: 'warn', reason: 'be kind' });
  expect(await warned.nextPush()).toEqual({ type: 'sanction', user, kind: 'warn', until: at, reason: 'be kind' });
  expect(await pushesOf(b, other)).toEqual([]);
  expect((await warned.request({ type: 'publish', room, text: 'sorry' })).action).toBe('allow');
  expect((await mia.get(`/v1/users/${user}`)).sanctions).toEqual([]);
  expect((await mia.call('PUT', `/v1/sanctions/${user}`, { kind: 'shadow' })).body.error.message).toMatch(
    /^"duration"/,
  );
});

test('only its sender sees a shadowed message, even after a dismissal, and nothing tells them', async () => {
  const [sender, near, far] = [await player(a, user), await player(a, unique('near')), await connect(b, room)];
  await impose({ kind: 'shadow', duration: '1h' });
  const verdict = await sender.request({ type: 'publish', room, text: 'hello' });
  expect(verdict).toMatchObject({ action: 'allow', text: 'hello' });
  expect(verdict).not.toHaveProperty('shadow');
  await sender.request({ type: 'publish', room, text: 'scam' });
  await mia.decide(await mia.claim({ user }), 'dismiss');
  const relay = await connect(a, room);
  expect(await relay.request({ type: 'publish', room, user, text: 'relayed' })).toMatchObject({ shadow: true });
  expect(await moderate(a, ['hi'], { user })).toMatchObject([{ action: 'block', text: 'hi', shadow: true }]);
  expect(about((await mia.get('/v1/sanctions')).sanctions)).toMatchObject([{ kind: 'shadow' }]);

  await mia.call('DELETE', `/v1/sanctions/${user}`);
  await sender.request({ type: 'publish', room, text: 'back' });
  for (const member of [near, far, relay]) await expect.poll(() => textsOf(member.pushes)).toEqual(['back']);
  expect(textsOf(sender.pushes)).toEqual(['hello', 'back']);
});

test('the new kinds are stored where version 0.1 does not look', async () => {
  await impose({ kind: 'shadow', duration: '1h' });
  await impose({ kind: 'warn' });
  await mia.call('DELETE', `/v1/sanctions/${user}`);
  await impose({ kind: 'shadow', duration: '1h' });
  const entries = await fleet.redis.xrevrange('{hushgate}:cases:1:log', '+', '-', 'COUNT', 4);
  expect(entries.map(([, [format]]) => format)).toEqual(['v2', 'v2', 'v2', 'v2']);
  expect(await fleet.redis.zscore('{hushgate}:cases:1:sanction-ends', `shadow:${user}`)).toBeNull();
});

test.each(['.', '..'])('a user named %s can be muted, looked up and unmuted', async (name) => {
  await moderate(a, ['darn'], { user: name });
  await mia.decide(await mia.claim({ user: name }), 'confirm', { sanction: { kind: 'mute', duration: '1h' } });
  expect(await mia.get(`/v1/users/${pathSegmentOf(name)}`)).toMatchObject({ user: name, sanctions: [{ user: name }] });
  expect(await a.command(['review', 'lift', name])).toMatchObject({ code: 0 });
  expect(await moderate(a, ['hi'], { user: name })).toMatchObject([{ action: 'allow' }]);
});
