/** What review does under a policy: strikes, the ladder, and routine cases. */
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { connect, moderate, moderator, numbered, shipped, startFleet, textsOf, unique } from './fleet.ts';

const HOUR = 3_600_000;
const LADDER = [
  { points: 2, sanction: 'warn' },
  { points: 4, sanction: 'mute', forMs: HOUR },
  { points: 10, sanction: 'ban', forMs: 24 * HOUR },
];

let fleet, a, b, mia, user;

beforeAll(async () => {
  fleet = await startFleet({}, { size: 2 });
  [a, b] = fleet.gateways;
  mia = moderator(a);
});
afterAll(() => fleet.stop());
beforeEach(() => {
  user = unique('user');
});

async function setPolicy(policy) {
  const { status, body } = await a.call('PUT', '/v1/policy?wait=true', policy);
  expect(status, JSON.stringify(body)).toBe(200);
}
const useStrikes = (changes = {}) =>
  setPolicy({ exempt: ['staff'], strikes: { points: [1, 2, 10], halfLifeMs: HOUR, ladder: LADDER, ...changes } });
const send = (gateway, texts, more = {}) => moderate(gateway, texts, { user, ...more }).then(() => shipped(gateway));
const record = () => mia.get(`/v1/users/${user}`);
const speak = async () => (await moderate(b, ['hello'], { user }))[0].error?.code ?? 'allowed';
const pendingBans = async () => (await mia.get('/v1/pending-bans')).bans.filter((ban) => ban.user === user);

test('with no policy, and for an exempt role, a case gives no points', async () => {
  await send(a, ['vile']);
  await useStrikes();
  await send(a, ['vile'], { roles: ['staff'] });
  expect(await record()).not.toHaveProperty('strikes');
  expect(await speak()).toBe('allowed');
});

test('points from any gateway lead to a warning and a mute; a dismissal lifts it, and an undo puts it back', async () => {
  await useStrikes();
  const server = await connect(b);
  await server.request({ type: 'subscribe', topic: 'sanctions' });
  await send(a, [{ text: 'meh', messageId: 'retried' }]);
  await send(b, [{ text: 'meh', messageId: 'retried' }]);
  expect((await record()).strikes).toEqual({ points: 1, next: LADDER[0] });
  await send(b, ['meh again']);
  expect(await server.nextPush()).toMatchObject({ user, kind: 'warn', by: 'strikes' });
  await send(a, ['darn']);
  const mute = await server.nextPush();
  expect([mute.kind, mute.until - mute.at, await speak()]).toEqual(['mute', HOUR, 'muted']);

  const { body } = await mia.decide(await mia.claim({ user }), 'dismiss');
  expect(await server.nextPush()).toMatchObject({ kind: 'mute', lifted: true });
  expect([(await record()).strikes.points, await speak()]).toEqual([2, 'allowed']);
  await mia.call('POST', '/v1/undo', { undo: body.undo });
  expect(await server.nextPush()).toMatchObject({ kind: 'mute', until: mute.until });
  expect([(await record()).strikes.points, await speak()]).toEqual([4, 'muted']);
});

test("a dismissal leaves a moderator's own mute in force", async () => {
  await useStrikes();
  await send(a, ['darn 1', 'darn 2']);
  await mia.call('PUT', `/v1/sanctions/${user}`, { kind: 'mute', duration: '2h' });
  await mia.decide(await mia.claim({ user }), 'dismiss');
  expect((await record()).sanctions).toMatchObject([{ by: 'mia' }]);
});

test('points decay, but not during a mute, so the next step can be reached after it', async () => {
  const ladder = [
    { points: 10, sanction: 'mute', forMs: 3000 },
    { points: 17, sanction: 'shadow', forMs: HOUR },
  ];
  await useStrikes({ points: [1, 2, 12], halfLifeMs: 2000, ladder });
  const other = unique('other');
  await moderate(a, [
    { text: 'darn', user: other },
    { text: 'vile', user },
  ]);
  await shipped(a);
  const { points } = (await record()).strikes;
  await expect.poll(async () => (await mia.get(`/v1/users/${other}`)).strikes.points).toBeLessThan(1.3);
  expect((await record()).strikes.points).toBe(points);
  await expect.poll(speak).toBe('allowed');
  await send(a, ['vile']);
  expect((await record()).sanctions).toMatchObject([{ kind: 'shadow', by: 'strikes' }]);
});

test('a ban waits for a moderator, while the step below it applies', async () => {
  await useStrikes();
  await send(a, ['vile']);
  expect(await record()).toMatchObject({ sanctions: [{ kind: 'mute' }], pendingBan: { points: 10 } });
  expect((await a.command(['review', 'pending-bans'])).stdout).toContain(`${user}: 10 points`);
  expect((await a.command(['review', 'confirm-ban', user, '--reason', 'slurs'])).code).toBe(0);
  const [ban] = (await record()).sanctions;
  expect([ban.kind, ban.reason, ban.until - ban.at]).toEqual(['ban', 'slurs', 24 * HOUR]);
  expect((await mia.call('POST', `/v1/pending-bans/${user}/confirm`)).status).toBe(404);
});

test.each(['refusal', 'dismissal'])('a %s ends the wait for a ban', async (how) => {
  await useStrikes();
  await send(a, ['vile']);
  expect(await pendingBans()).toHaveLength(1);
  if (how === 'refusal') await mia.call('DELETE', `/v1/pending-bans/${user}`);
  else await mia.decide(await mia.claim({ user }), 'dismiss');
  expect(await pendingBans()).toEqual([]);
  expect((await mia.get('/v1/audit', { user })).entries[0].type).toBe(how === 'refusal' ? 'ban-refused' : 'lift');
});

test('routine cases close by themselves, those from before the policy too, and are then kept briefly', async () => {
  await a.call('DELETE', '/v1/policy?wait=true');
  const room = unique('room');
  const messages = [...numbered('meh', 300), 'darn', 'vile', 'scam'].map((text) => ({ text, room }));
  await moderate(a, messages);
  await shipped(a);
  await setPolicy({ routine: { closeAfterMs: 1000, keepMs: 3000 } });
  await expect.poll(async () => textsOf(await mia.list({ room }))).toEqual(['scam', 'vile']);
  const closed = await mia.list({ room, state: 'decided' });
  expect(closed).toHaveLength(301);
  expect(closed.filter(({ outcome, keptUntil }) => outcome || !keptUntil)).toEqual([]);
  await expect.poll(() => mia.list({ room, state: 'decided' })).toEqual([]);
  expect(textsOf(await mia.list({ room }))).toEqual(['scam', 'vile']);
});
