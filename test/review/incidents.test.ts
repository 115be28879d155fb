import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { IncidentCounter } from '../../gateway/review/incidents/count.ts';
import { KEYS } from '../../shared/queue/keys.ts';
import { connectSocketIo } from '../harness/clients.ts';
import { connect, moderate, numbered, pushesOf, shipped, startFleet, unique } from './fleet.ts';
import { incidentModerator, player, publish, raidOf, sentence } from './incidents.ts';

const BAN = { kind: 'ban', duration: '1h' };

let fleet;
let first;
let second;
let mia;

beforeAll(async () => {
  fleet = await startFleet({ reportLimit: 8 }, { size: 2 });
  [first, second] = fleet.gateways;
  await first.push('more', { rules: [{ term: 'shoot', category: 'profanity' }] });
  mia = incidentModerator(second);
});
afterAll(() => fleet?.stop());

const from = (user, room, ...texts) => texts.map((text) => ({ user, room, text }));
const shapesOf = (incidents) => incidents.map(({ kind, cases, users }) => [kind, cases, users]);
const report = (body, gateway = first) => gateway.call('POST', '/v1/reports', body, { role: 'server' });
const appeal = (user, text) => first.call('POST', '/v1/appeals', { user, text }, { role: 'server' });
const pushed = async (gateway, client, type) => (await pushesOf(gateway, client)).filter((each) => each.type === type);

describe('grouping', () => {
  const crowd =
    (text, count = 8) =>
    (room) =>
      raidOf(text, count, room);
  const alone =
    (...texts) =>
    (room) =>
      from(unique('user'), room, ...texts);

  test.each([
    ['a few mild words are routine', alone(...numbered('darn', 5)), []],
    ['many mild words of one sender', alone(...numbered('darn', 7)), [['sender', 7, 1]]],
    ['a severe case takes the earlier and later ones along', alone('darn', 'vile', 'meh'), [['sender', 3, 1]]],
    ["a sender's held messages", alone('scam', 'doxx', 'darn'), [['held', 2, 1]]],
    ["a crowd's swearing", crowd('holy shoot, did you see that'), []],
    ["a crowd's one-word insult aimed at nobody", crowd('darn'), []],
    ['swearing aimed at someone', crowd('shoot you'), [['wave', 8, 8]]],
    ['a sentence with an insult', crowd(`darn ${sentence()}`), [['wave', 8, 8]]],
    ['the same from too few senders', crowd(`darn ${sentence()}`, 4), []],
    ['swearing with a link', crowd(`shoot ${sentence()} example.com/win`), [['wave', 8, 8]]],
    ['held copies are one wave', crowd(`scam ${sentence()}`), [['wave', 8, 8]]],
    ['Chinese with a contact', crowd('shoot 专业代练上分 价格便宜 加微信 dl758866'), [['wave', 8, 8]]],
    ['a severe case with no sender', (room) => from(undefined, room, 'vile', 'darn'), [['sender', 1, 0]]],
  ])('%s', async (_name, messagesIn, shapes) => {
    const room = unique('room');
    for (const [index, message] of messagesIn(room).entries()) await moderate(fleet.gateways[index % 2], [message]);
    await Promise.all(fleet.gateways.map(shipped));
    expect(shapesOf(await mia.incidentsIn(room))).toEqual(shapes);

    const counter = new IncidentCounter();
    for (const each of (await mia.list({ room })).sort((a, b) => a.at - b.at)) counter.add(each);
    expect(counter.counts).toMatchObject({ total: shapes.length, ...(shapes[0] && { [shapes[0][0]]: 1 }) });
  });

  test('a wave comes before held messages, and those before a severe sender; pages miss nothing', async () => {
    const room = unique('room');
    const raid = raidOf(`vile ${sentence()}`, 12, room);
    await publish(first, [...from(unique('a'), room, 'vile'), ...from(unique('b'), room, 'scam'), ...raid]);
    const listed = await mia.incidentsIn(room);
    expect(listed).toMatchObject([
      { kind: 'wave', urgent: true, severity: 3, rooms: [{ room, cases: 12 }] },
      { kind: 'held', heldUntil: expect.any(Number) },
      { kind: 'sender', urgent: false, worst: { text: 'vile' } },
    ]);
    const ids = [];
    for (let after = {}; after; ) {
      const page = await mia.get('/v1/incidents', { limit: 3, ...after });
      ids.push(...page.incidents.map(({ id }) => id));
      after = page.next && { after: page.next };
    }
    expect(ids).toEqual((await mia.incidents()).map(({ id }) => id));
    expect((await mia.get('/v1/incidents/summary')).open).toBe(ids.length);
  });

  test('long messages make neither a page nor a detail large', async () => {
    const room = unique('room');
    const long = (start) => `${start} ${'filler '.repeat(1300)}`;
    const senders = Array.from({ length: 40 }, () => ({
      user: unique('user'),
      room,
      text: long(`vile ${sentence()}`),
    }));
    await publish(first, [...senders, ...raidOf(long(`vile ${sentence()}`), 40, room)]);
    const page = await mia.get('/v1/incidents', { limit: 200 });
    const wave = (await mia.incidentsIn(room)).find(({ cases }) => cases >= 40);
    for (const answer of [page, await mia.get(`/v1/incidents/${wave.id}`)])
      expect(JSON.stringify(answer).length).toBeLessThan(600_000);
    expect(page.next).not.toBeNull();
    expect(await mia.post('/v1/cases/decisions', { filter: { room }, decision: 'confirm' })).toMatchObject({
      decided: 80,
    });
  });

  test('a case leaves its incident when it is decided, erased or removed through BullMQ', async () => {
    const [room, user] = [unique('room'), unique('user')];
    await publish(first, from(user, room, ...numbered('vile', 3)));
    await mia.decide(await mia.claim({ room }), 'confirm');
    expect(shapesOf(await mia.incidentsIn(room))).toEqual([['sender', 2, 1]]);
    await fleet.queue.remove((await mia.list({ room }))[0].id);
    const [incident] = await mia.incidentsIn(room);
    expect(incident.cases).toBe(1);
    await first.call('DELETE', `/v1/users/${user}`);
    expect(await fleet.redis.keys(`*${incident.id}*`)).toEqual([]);
  });
});

describe('deciding an incident', () => {
  test('one decision retracts a wave, with the copies that passed on any gateway, and bans every sender', async () => {
    const [room, line] = [unique('room'), sentence()];
    const watcher = await connect(second, room);
    const early = raidOf(`${line} example.com/win`, 4, room);
    const late = raidOf(`darn ${line} example.com/win`, 6, room);
    const [fan] = from(unique('fan'), room, line);
    const ids = [...(await publish(first, early.slice(0, 2))), ...(await publish(second, early.slice(2)))];
    await publish(first, [fan]);
    ids.push(...(await publish(first, late)));
    expect(await mia.list({ room })).toHaveLength(6);

    const claim = await mia.claimIn(room);
    expect(claim.incident).toMatchObject({ kind: 'wave', cases: 10, users: 10, claimedBy: 'mia' });
    expect(claim.incident.variants.map(({ cases }) => cases)).toEqual([6, 4]);
    const last = raidOf(`${line} example.com/win`, 1, room);
    ids.push(...(await publish(first, last)));
    expect(await mia.resolve(claim, 'remove', { sanction: BAN })).toMatchObject({ decided: 11, sanctioned: 11 });
    expect((await pushed(second, watcher, 'retract')).map(({ messageId }) => messageId).sort()).toEqual(ids.sort());
    for (const { user } of [...early, ...late, ...last])
      expect(await mia.sanctionsOf(user)).toMatchObject([{ kind: 'ban' }]);
    expect(await mia.sanctionsOf(fan.user)).toEqual([]);
    expect(await mia.incidentsIn(room)).toEqual([]);
  });

  test('what is left out stays undecided, and leaves the wave', async () => {
    const [room, other, line] = [unique('room'), unique('room'), sentence()];
    const raid = raidOf(`darn ${line}`, 7, room);
    const odd = [...from(unique('user'), other, `darn ${line}`), ...from(unique('user'), room, `scam stop ${line}`)];
    await publish(first, [...raid, ...odd]);
    const claim = await mia.claimIn(room);
    const except = {
      users: [raid[0].user],
      cases: [claim.incident.messages.find(({ user }) => user === raid[1].user).id],
      rooms: [other],
      variants: [claim.incident.variants.at(-1).variant],
    };
    const preview = await mia.post(`/v1/incidents/${claim.incident.id}/preview`, { decision: 'remove', except });
    expect(preview).toMatchObject({ cases: 5, users: 5, held: 0, rooms: [{ room, cases: 5 }] });
    expect(await mia.resolve(claim, 'remove', { except, sanction: BAN })).toMatchObject({ decided: 5, sanctioned: 5 });
    for (const { user } of [raid[0], raid[1], ...odd]) {
      expect(await mia.get(`/v1/users/${user}`)).toMatchObject({ counts: { open: 1 }, sanctions: [] });
    }
    expect(shapesOf(await mia.incidentsIn(room))).toEqual([['held', 1, 1]]);
  });

  test('a lease keeps others out, and a dismissal covers only what the claim showed', async () => {
    const [room, user] = [unique('room'), unique('user')];
    await publish(first, from(user, room, 'scam one'));
    const claim = await mia.claimIn(room);
    const path = `/v1/incidents/${claim.incident.id}`;
    const noa = incidentModerator(first, 'noa');
    expect((await noa.call('POST', `${path}/claim`)).body.error.message).toBe('mia has this incident');
    expect((await noa.call('POST', `${path}/decision`, { lease: 'wrong', decision: 'remove' })).status).toBe(409);
    expect((await noa.call('POST', '/v1/incidents/nothing/claim')).status).toBe(404);
    await publish(first, from(user, room, 'scam two'));
    const twice = await Promise.all(
      [1, 2].map(() => mia.call('POST', `${path}/decision`, { lease: claim.lease, decision: 'dismiss' })),
    );
    expect(twice.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await mia.list({ room })).toMatchObject([{ text: 'scam two' }]);

    const lapsing = await noa.claimIn(room, { leaseMs: 100 });
    await vi.waitFor(() => mia.post(`${path}/claim`), 20_000);
    expect((await noa.call('POST', `${path}/renew`, { lease: lapsing.lease })).status).toBe(409);
  });

  test('a moderator of some rooms sees, decides and undoes only what is in them', async () => {
    const [own, other] = [unique('own'), unique('other')];
    const text = `darn ${sentence()}`;
    await publish(first, [...raidOf(text, 3, own), ...raidOf(text, 4, other), ...from(unique('user'), other, 'vile')]);
    const lee = incidentModerator(first, 'lee', [`${own}*`]);
    const outside = (await mia.incidentsIn(other)).find(({ kind }) => kind === 'sender');
    expect((await lee.call('GET', `/v1/incidents/${outside.id}`)).status).toBe(403);
    expect((await lee.call('POST', `/v1/incidents/${outside.id}/claim`)).status).toBe(403);
    expect((await lee.call('GET', '/v1/incidents/summary')).body.open).toBe(1);
    const claim = await lee.post('/v1/incidents/claim');
    expect(claim.incident).toMatchObject({ cases: 3, users: 3, rooms: [{ room: own, cases: 3 }] });
    expect(JSON.stringify(claim)).not.toContain(other);
    expect(await lee.resolve(claim, 'remove')).toMatchObject({ decided: 3 });
    expect(await lee.post('/v1/cases/decisions', { filter: { room: other }, decision: 'dismiss' })).toMatchObject({
      decided: 0,
    });
    expect((await lee.undo(await mia.resolve(await mia.claimIn(other), 'remove'))).status).toBe(403);
  });

  test('a moderator of some rooms gathers copies only there, and a moderator of all rooms can take over', async () => {
    const [own, other, line] = [unique('own'), unique('other'), `${sentence()} example.com/win`];
    const wave = [own, other].flatMap((room) => raidOf(`darn ${line}`, 3, room));
    await publish(first, [...raidOf(line, 1, own), ...raidOf(line, 2, other), ...wave]);
    const [lee, kim] = [incidentModerator(first, 'lee', [own]), incidentModerator(first, 'kim', [other])];
    const limited = await lee.claimIn(own);
    const path = `/v1/incidents/${limited.incident.id}`;
    expect(limited.incident).toMatchObject({ cases: 4, claimedBy: 'lee' });
    expect(await mia.list({ room: other })).toHaveLength(3);
    expect((await mia.incidentsIn(own))[0].claimedBy).toBeUndefined();

    const claim = await mia.claimIn(own);
    expect(claim.incident).toMatchObject({ cases: 9, claimedBy: 'mia' });
    expect((await lee.call('POST', `${path}/decision`, { lease: limited.lease, decision: 'dismiss' })).status).toBe(
      409,
    );
    for (const each of [kim, incidentModerator(first, 'noa')])
      expect((await each.call('POST', `${path}/claim`)).status).toBe(409);
    expect(await mia.resolve(claim, 'remove')).toMatchObject({ decided: 9 });
  });
});

describe('bulk decisions', () => {
  test('cases are found by text, by part of a name and by a glob of rooms', async () => {
    const room = unique('trade');
    await publish(first, [...from('Goldie-1', `${room}.a`, 'darn Cheap  Gold'), ...from('bo', `${room}.b`, 'darn')]);
    const roomGlob = `${room}.*`;
    expect(await mia.list({ roomGlob })).toHaveLength(2);
    for (const filter of [{ search: 'cheap gold' }, { userPart: 'oldIE' }])
      expect(await mia.list({ roomGlob, ...filter })).toMatchObject([{ user: 'Goldie-1' }]);
    expect((await mia.claim({ roomGlob, userPart: 'bo' })).case.user).toBe('bo');
  });

  test('a bulk decision says what it covers, and keeps to its filter and its preview', async () => {
    const [room, other, user] = [unique('room'), unique('room'), unique('user')];
    await publish(first, [...from(user, room, 'darn', 'vile', 'meh'), ...from(user, other, 'scam')]);
    const claim = await mia.claim({ room, category: 'slur' });
    const filter = { room };
    const preview = await mia.post('/v1/cases/decisions/preview', { user, filter, include: claim.case.id });
    expect(preview).toMatchObject({
      cases: 3,
      users: 1,
      held: 0,
      worst: { text: 'vile' },
      rooms: [{ room, cases: 3 }],
    });
    await vi.waitUntil(() => Date.now() > preview.asOf);
    await publish(first, from(user, room, 'darn later'));
    expect((await mia.decide(claim, 'dismiss', { also: 'user', filter, asOf: preview.asOf })).body.decided).toBe(3);
    const left = await mia.list({ user });
    expect(left).toMatchObject([{ text: 'scam' }, { text: 'darn later' }]);
    const chosen = { ids: [left[1].id, 'gone'], decision: 'remove', sanction: BAN };
    expect(await mia.post('/v1/cases/decisions', chosen)).toMatchObject({ decided: 1, sanctioned: 1 });
  });
});

describe('undo', () => {
  test.each([
    ['darn', 'dismiss', (text) => ({ type: 'restore', text: text.replace('darn', '****') })],
    ['darn', 'remove', (text) => ({ type: 'restore', text: text.replace('darn', '****') })],
    ['scam', 'dismiss', () => ({ type: 'retract' })],
    ['scam', 'remove', () => undefined],
    ['darn', 'confirm', () => undefined],
  ])('after "%s" got %s, the room and the queue are as they were', async (word, decision, pushOf) => {
    const [room, user, text] = [unique('room'), unique('user'), `${word} ${unique('it')}`];
    const watcher = await connect(first, room);
    await publish(first, from(user, room, text));
    const stateNow = async () => ({
      cases: (await mia.list({ user })).map(({ heldUntil, ...each }) => ({ ...each, isHeld: heldUntil > 0 })),
      incidents: shapesOf(await mia.incidentsIn(room)),
      counts: (await mia.get(`/v1/users/${user}`)).counts,
      sanctions: await mia.sanctionsOf(user),
      terms: await mia.get('/v1/terms', { sort: 'hits' }),
    });
    const before = await stateNow();
    const answer = (await mia.decide(await mia.claim({ room }), decision, { sanction: BAN })).body;
    const seen = (await pushesOf(first, watcher)).length;
    expect((await mia.undo(answer)).body).toEqual({ reopened: 1, lifted: 1 });
    expect((await pushesOf(first, watcher)).slice(seen)).toMatchObject([pushOf(text) ?? []].flat());
    expect(await stateNow()).toEqual(before);

    expect((await mia.undo(answer)).status).toBe(409);
    await mia.decide(await mia.claim({ room }), 'confirm');
    expect((await mia.undo(answer)).status).toBe(409);
    expect(await mia.list({ room })).toEqual([]);
  });

  test('a wave comes back whole, once, and only subscribers that ask hear of it', async () => {
    const room = unique('room');
    const [asking, released] = [await connect(first), await connect(first)];
    await asking.request({ type: 'subscribe', topic: 'decisions', undos: true });
    await released.request({ type: 'subscribe', topic: 'decisions' });
    await publish(first, raidOf(`darn ${sentence()}`, 6, room));
    const claim = await mia.claimIn(room);
    const answer = await mia.resolve(claim, 'remove', { sanction: BAN });
    expect((await mia.get('/v1/undo')).decisions[0]).toMatchObject({ ...answer, decision: 'remove' });
    const both = await Promise.all([first, second].map((gateway) => incidentModerator(gateway, 'noa').undo(answer)));
    expect(both.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await mia.incidentsIn(room)).toMatchObject([{ id: claim.incident.id, cases: 6, users: 6 }]);
    expect(await pushed(first, asking, 'undo')).toMatchObject(Array(6).fill({ room, by: 'noa', decidedBy: 'mia' }));
    expect((await pushesOf(first, released)).map(({ type }) => type)).toEqual(Array(6).fill('decision'));
    expect((await mia.undo({ undo: 'nothing' })).status).toBe(404);
  });

  test('a moderator of some rooms can undo their own sanction, but not that of someone else', async () => {
    const [room, user] = [unique('room'), unique('user')];
    await publish(first, from(user, room, 'darn'));
    const lee = incidentModerator(first, 'lee', [room]);
    const ban = (moderator) => moderator.post('/v1/cases/decisions', { user, decision: 'remove', sanction: BAN });
    expect((await lee.undo(await ban(lee))).body).toEqual({ reopened: 1, lifted: 1 });
    expect((await lee.undo(await ban(mia))).status).toBe(403);
    expect(await mia.sanctionsOf(user)).toMatchObject([{ kind: 'ban', by: 'mia' }]);
  });

  test("a moderator of some rooms can lengthen their own sanction by a decision, but not someone else's", async () => {
    const [room, user] = [unique('room'), unique('user')];
    const lee = incidentModerator(first, 'lee', [room]);
    await publish(first, from(user, room, 'darn 1h', 'darn 2h', 'darn 3h', 'darn 4h'));
    async function ban(moderator, duration) {
      const request = { text: `darn ${duration}`, decision: 'remove', sanction: { kind: 'ban', duration } };
      return (await moderator.post('/v1/cases/decisions', request)).sanctioned;
    }
    expect([await ban(lee, '1h'), await ban(lee, '2h'), await ban(mia, '3h'), await ban(lee, '4h')]).toEqual([
      1, 1, 1, 0,
    ]);
    expect(await mia.sanctionsOf(user)).toMatchObject([{ kind: 'ban', by: 'mia' }]);
  });

  test('a later sanction blocks an undo, and undoing that one brings the earlier back', async () => {
    const [room, user] = [unique('room'), unique('user')];
    await publish(first, from(user, room, 'darn 1', 'darn 2'));
    const mute = async (duration) =>
      (await mia.decide(await mia.claim({ room }), 'confirm', { sanction: { kind: 'mute', duration } })).body;
    const short = await mute('1h');
    const [inForce] = await mia.sanctionsOf(user);
    const long = await mute('1d');
    expect((await mia.undo(short)).status).toBe(409);
    expect(await mia.list({ room })).toEqual([]);
    await mia.undo(long);
    expect(await mia.sanctionsOf(user)).toEqual([inForce]);
    expect((await mia.undo(short)).status).toBe(200);
    const record = await mia.get(`/v1/users/${user}`);
    expect(record.sanctions).toEqual([]);
    expect(record.pastSanctions).toMatchObject(Array(2).fill({ kind: 'mute', liftedAt: expect.any(Number) }));
  });
});

describe('reports and appeals', () => {
  test('players on any gateway report one message, whose text comes from the gateway', async () => {
    const [room, user] = [unique('room'), unique('user')];
    const [ann, bob] = [
      await player(second, unique('ann'), room),
      await player(first, unique('bob'), room, connectSocketIo),
    ];
    const [, messageId] = await publish(first, from(user, room, 'hello', 'I know where you live'));
    const frame = { type: 'report', room, messageId, reason: '<b>threat</b>\n\ud83d', text: 'made up' };
    for (const client of [ann, ann, bob]) expect(await client.request(frame)).toEqual({ type: 'ok' });

    const claim = await mia.claimIn(room);
    expect(claim.incident).toMatchObject({
      kind: 'report',
      cases: 1,
      reports: 2,
      reported: Array(2).fill({ reason: frame.reason, weight: 1 }),
      worst: { user, text: 'I know where you live', context: [{ text: 'hello' }] },
    });
    const { data } = await fleet.queue.getJob(claim.incident.worst.id);
    expect(data).toMatchObject({ schema: 1, action: 'flag', hits: [], kind: 'report', messageId });
    await mia.resolve(claim, 'remove');
    expect(await pushed(second, ann, 'retract')).toEqual([{ type: 'retract', messageId, room }]);
    expect((await report({ reporter: 'late', room, messageId })).body.caseId).toBe(claim.incident.worst.id);
    expect(await mia.incidentsIn(room)).toEqual([]);
  });

  test('a report is refused for an unknown message, from outside the room, and past the limit', async () => {
    const room = unique('room');
    const [messageId, blockedId] = await publish(first, from(unique('user'), room, 'hello', 'nuke'));
    const [inside, outside] = [await player(first, unique('in'), room), await player(first, unique('out'))];
    const codeOf = async (client, more = {}) =>
      (await client.request({ type: 'report', room, messageId, ...more })).code;
    expect(await codeOf(outside)).toBe('forbidden');
    expect(await codeOf(inside, { reason: 7 })).toBe('bad_request');
    expect(await codeOf(inside, { messageId: 'unknown', user: 'victim', text: 'made up' })).toBe('not_found');
    expect(await codeOf(inside, { messageId: blockedId })).toBe('not_found');
    for (let count = 2; count < 8; count++) expect(await codeOf(inside)).toBeUndefined();
    expect(await codeOf(inside)).toBe('rate_limited');
  });

  test("a report joins the message's own case, and gets one of its own once that is decided", async () => {
    const room = unique('room');
    const [{ messageId }] = await moderate(first, from(unique('user'), room, 'darn'));
    const { caseId } = (await report({ reporter: unique('ann'), room, messageId }, second)).body;
    expect(await mia.list({ room })).toMatchObject([{ id: caseId, action: 'mask' }]);
    const answer = await mia.resolve(await mia.claimIn(room), 'dismiss');
    await report({ reporter: unique('bob'), room, messageId });
    expect(await mia.list({ room })).toMatchObject([{ kind: 'report', action: 'flag', hits: [{ term: 'darn' }] }]);
    await mia.resolve(await mia.claimIn(room), 'remove');
    expect((await mia.undo(answer)).status).toBe(409);
  });

  test('reporters whose reports were upheld count for more, and erasure takes their words away', async () => {
    const [room, wise, hasty] = [unique('room'), unique('wise'), unique('hasty')];
    const reportAs = (reporter) =>
      report({
        reporter,
        room,
        messageId: unique('m'),
        user: unique('user'),
        text: 'hello',
        reason: `says ${reporter}`,
      });
    for (const [reporter, decision] of [
      [wise, 'remove'],
      [hasty, 'dismiss'],
    ]) {
      await Promise.all([reportAs(reporter), reportAs(reporter)]);
      await mia.post('/v1/cases/decisions', { filter: { room }, decision });
    }
    for (const reporter of [hasty, wise]) await reportAs(reporter);
    const reportsNow = async () =>
      Promise.all((await mia.incidentsIn(room)).map(async ({ id }) => (await mia.get(`/v1/incidents/${id}`)).reported));
    expect(await reportsNow()).toMatchObject([[{ reporter: wise, weight: 1.5 }], [{ reporter: hasty, weight: 0.5 }]]);
    await first.call('DELETE', `/v1/users/${hasty}`);
    expect(await reportsNow()).toMatchObject([[{ reporter: wise }], []]);
    expect(await fleet.redis.keys(`*${hasty}*`)).toEqual([]);
  });

  test("the index by which an erasure finds reports lasts exactly as long as the reporter's cases", async () => {
    const [room, reporter, user] = [unique('room'), unique('reporter'), unique('user')];
    await report({ reporter, room, messageId: unique('m'), user, text: 'hello' });
    expect(await fleet.redis.pttl(KEYS.reporter + reporter)).toBe(-1);
    await first.call('DELETE', `/v1/users/${user}`);
    expect(await fleet.redis.exists(KEYS.reporter + reporter)).toBe(0);
  });

  test('a moderator opens a case from context, and can retract that message', async () => {
    const room = unique('room');
    const watcher = await connect(first, room);
    const long = `provoking ${'word '.repeat(100)}`;
    const [messageId] = await publish(first, [...from('troll', room, long), ...from(unique('user'), room, 'darn')]);
    const [shown] = await mia.list({ room });
    expect((await mia.call('POST', `/v1/cases/${shown.id}/context`, { index: 1 })).status).toBe(404);
    const { caseId } = await mia.post(`/v1/cases/${shown.id}/context`, { index: 0 });
    const claim = await mia.claimIn(room);
    expect(claim.incident.worst).toMatchObject({ id: caseId, user: 'troll', text: long });
    await mia.resolve(claim, 'remove');
    expect(await pushed(first, watcher, 'retract')).toMatchObject([{ messageId }]);
  });

  test('an appeal needs a sanction, is never decided in passing, and lifts the sanction when it is granted', async () => {
    const user = unique('user');
    expect((await appeal(user, 'why?')).status).toBe(409);
    const { body: ban } = await first.call('PUT', `/v1/sanctions/${user}`, BAN);
    const statuses = [];
    for (const text of ['sorry', 'sorry', 'so sorry', 'please', 'please!'])
      statuses.push((await appeal(user, text)).status);
    expect(statuses).toEqual([200, 200, 200, 200, 429]);
    expect(await mia.post('/v1/cases/decisions', { user, decision: 'dismiss' })).toMatchObject({ decided: 0 });
    const claim = await mia.post('/v1/incidents/claim', { kind: 'appeal' });
    expect(claim.incident).toMatchObject({ cases: 3, worst: { text: 'sorry', sender: { sanctions: [ban] } } });
    const answer = await mia.resolve(claim, 'dismiss');
    expect(await mia.sanctionsOf(user)).toEqual([]);
    await mia.undo(answer);
    expect(await mia.sanctionsOf(user)).toEqual([ban]);
  });
});

test('a temporary term is previewed, holds on every gateway, is audited, and expires', async () => {
  const [room, term] = [unique('room'), 'zorblax'];
  await publish(first, [...raidOf(`buy ${term}`, 3, room), ...from('fan', room, `what is ${term}?`)]);
  const lee = incidentModerator(first, 'lee', [room]);
  expect(await lee.post('/v1/temporary-terms/preview', { term })).toMatchObject({
    messages: 4,
    hit: 4,
    examples: [{ user: 'fan', count: 1 }, { count: 3 }],
  });
  for (const wrong of [{ term, duration: '25h' }, { term: '*' }])
    expect((await lee.call('POST', '/v1/temporary-terms', wrong)).status).toBe(400);
  const actionIn = async (where) => (await moderate(second, [{ text: term, room: where }]))[0].action;
  await lee.post('/v1/temporary-terms', { term });
  expect([await actionIn(room), await actionIn('elsewhere')]).toEqual(['hold', 'allow']);
  expect((await lee.call('DELETE', `/v1/temporary-terms/${term}`)).status).toBe(204);
  expect(await actionIn(room)).toBe('allow');

  const added = await mia.post('/v1/temporary-terms', { term, action: 'block', duration: '1s' });
  await expect.poll(() => actionIn('elsewhere')).toBe('allow');
  expect(Date.now()).toBeGreaterThanOrEqual(added.expires);
  expect((await mia.get('/v1/temporary-terms')).terms).toEqual([]);
  expect((await mia.get('/v1/audit', { type: 'term' })).entries).toMatchObject([
    { by: 'mia', ...added },
    { by: 'lee', term, removed: true },
    { by: 'lee', term, rooms: [room] },
  ]);
});

test("the figures rank rooms, senders and terms, and count each moderator's work", async () => {
  const [room, user] = [unique('room'), unique('user')];
  await moderate(first, numbered('meh', 200), { user, room });
  await shipped(first);
  const kim = incidentModerator(first, 'kim');
  await kim.undo((await kim.decide(await kim.claim({ room }), 'remove')).body);
  await kim.post('/v1/cases/decisions', { user, decision: 'confirm' });
  for (const [period, hours] of [
    ['day', 24],
    ['week', 168],
  ]) {
    const figures = await mia.get('/v1/figures', { period });
    expect(figures.hours).toHaveLength(hours);
    expect([figures.rooms[0], figures.senders[0]]).toEqual([
      { room, cases: 200 },
      { user, cases: 200 },
    ]);
    expect(figures.terms[0]).toMatchObject({ dictionary: 'chat', term: 'meh' });
    expect(figures.moderators[0]).toEqual({ by: 'kim', confirm: 200, dismiss: 0, remove: 0, undone: 1 });
    expect(figures.timeToDecision.medianMs).toBeGreaterThan(0);
  }
});
