import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { connect, moderate, moderator, numbered, pushesOf, shipped, startFleet, textsOf, unique } from './fleet.ts';

let fleet, a, b, mia, noor, room, user;

beforeAll(async () => {
  fleet = await startFleet({}, { size: 2 });
  [a, b] = fleet.gateways;
  [mia, noor] = [moderator(a, 'mia'), moderator(b, 'noor')];
});
afterAll(() => fleet.stop());
beforeEach(() => {
  [room, user] = [unique('room'), unique('user')];
});

/** Sends texts or messages as this test's user in its room, and waits until their cases are queued. */
async function send(...messages) {
  const verdicts = await moderate(a, messages, { user, room });
  await shipped(a);
  return verdicts;
}

describe('the queue', () => {
  test('an empty one answers a claim with 204, with a body or without', async () => {
    expect((await mia.call('POST', '/v1/cases/claim')).status).toBe(204);
    expect((await mia.call('POST', '/v1/cases/claim', { room })).status).toBe(204);
    expect(await mia.get('/v1/cases/summary')).toEqual({ waiting: 0, held: 0, claimed: 0, decided: 0, oldestAgeMs: 0 });
  });

  test('gives held messages first, then by severity, then the oldest', async () => {
    await send('meh 1', 'darn 1', 'scam 1', 'vile 1', 'nuke 2', 'doxx 1', 'fine', 'quiet');
    await send('darn 3', 'scam 2', 'meh vile 2');
    const order = ['doxx 1', 'scam 1', 'scam 2', 'vile 1', 'meh vile 2', 'darn 1', 'nuke 2', 'darn 3', 'meh 1'];
    expect(textsOf(await mia.list())).toEqual(order);
    expect(textsOf(await mia.list({ room, limit: 2 }))).toEqual(order);
    const summary = await mia.get('/v1/cases/summary');
    expect(summary).toMatchObject({ waiting: 9, held: 3 });
    expect(summary.oldestAgeMs).toBeGreaterThan(0);
    expect(summary.oldestAgeMs).toBeLessThan(60_000);
    for (const text of order) {
      const claim = await mia.claim();
      expect(claim.case.text).toBe(text);
      await mia.decide(claim, 'confirm');
    }
    expect(await fleet.queue.getJobCounts()).toMatchObject({ prioritized: 0, active: 0, completed: 9 });
  });

  test("a case is its job's data, with the five messages before it, even those of its own batch", async () => {
    await send('one', { text: 'two', user: 'bo' }, { text: 'elsewhere', room: unique('room') });
    const long = `${'x'.repeat(298)}😀 and more`;
    const text = 'darn "it"\t\\\n\u0000 \ud800 该死 quiet';
    const verdicts = await send(
      'three "3"',
      { text: 'four', user: null },
      long,
      'six',
      { text, meta: { n: [1] } },
      'later',
    );
    const { case: found } = await mia.claim({ room });
    const { data } = await fleet.queue.getJob(found.id);
    expect(data).toEqual({
      schema: 1,
      messageId: verdicts[4].messageId,
      user,
      room,
      text,
      masked: verdicts[4].text,
      action: 'mask',
      hits: [{ start: 0, end: 4, term: 'darn', dictionary: 'chat', category: 'general', severity: 2, action: 'mask' }],
      revision: verdicts[4].revision,
      at: expect.any(Number),
      meta: { n: [1] },
    });
    expect(found).toMatchObject({ ...data, state: 'claimed', claimedBy: 'mia', severity: 2, published: false });
    expect(found.context.map((each) => [each.user, each.text])).toEqual([
      ['bo', 'two'],
      [user, 'three "3"'],
      [null, 'four'],
      [user, `${'x'.repeat(298)}…`],
      [user, 'six'],
    ]);
    expect(await noor.get(`/v1/cases/${found.id}`)).toEqual(found);
    expect((await mia.decide({ case: found, lease: 'x' }, 'confirm')).status).toBe(409);
  });

  test("a case shows its sender's other cases and how they ended", async () => {
    await send('darn 1 \ud800', 'darn 2', 'darn 3', 'darn 4');
    await mia.decide(await mia.claim({ room }), 'remove', {
      note: '\udc00',
      sanction: { kind: 'mute', duration: '1h' },
    });
    await mia.decide(await mia.claim({ room }), 'dismiss');
    const { sender } = (await noor.claim({ room })).case;
    expect(sender.counts).toEqual({ open: 2, confirm: 0, dismiss: 1, remove: 1 });
    expect(sender.cases.map((each) => [each.text, each.outcome?.decision]).sort()).toEqual([
      ['darn 1 \ud800', 'remove'],
      ['darn 2', 'dismiss'],
      ['darn 4', undefined],
    ]);
    expect(sender.sanctions).toMatchObject([{ kind: 'mute', by: 'mia' }]);
    expect((await mia.get(`/v1/users/${user}`)).cases).toHaveLength(4);
  });

  test.each([
    [{ held: true }, ['doxx', 'scam']],
    [{ held: false }, ['vile', 'darn', 'meh']],
    [{ minSeverity: 2 }, ['doxx', 'vile', 'darn']],
    [{ minSeverity: 3, held: false }, ['vile']],
    [{ category: 'spam' }, ['scam']],
    [{ user: 'other' }, ['darn']],
    [{ category: 'none such' }, []],
  ])('lists and claims by %j', async (filter, texts) => {
    await send('meh', { text: 'darn', user: 'other' }, 'vile', 'scam', 'doxx', { text: 'scam vile', room: 'other' });
    expect(textsOf(await mia.list({ room, ...filter }))).toEqual(texts);
    for (const text of texts) expect((await mia.claim({ room, ...filter })).case.text).toBe(text);
    expect((await mia.call('POST', '/v1/cases/claim', { room, ...filter })).status).toBe(204);
    expect(textsOf(await mia.list({ room, state: 'claimed' }))).toEqual(texts);
  });

  test('pages miss and repeat nothing, among cases of one millisecond too', async () => {
    const texts = numbered('darn', 600);
    const verdicts = await send(...texts);
    expect(textsOf(await mia.list({ room, limit: 70 })).sort()).toEqual(texts.toSorted());
    expect(textsOf(await mia.list({ room, messageId: verdicts[500].messageId }))).toEqual(['darn 500']);
    await mia.call('POST', '/v1/cases/decisions', { user, decision: 'confirm' });
    for (const filter of [{ room }, { user, decision: 'confirm', by: 'mia' }])
      expect(textsOf(await mia.list({ state: 'decided', limit: 70, ...filter })).sort()).toEqual(texts.toSorted());
    expect(await mia.list({ state: 'decided', user, decision: 'remove' })).toEqual([]);
  });
});

describe('leases', () => {
  test('moderators racing on two gateways never get one case', async () => {
    await send(...numbered('darn', 120));
    const work = async (who) => {
      const ids = [];
      for (;;) {
        const { status, body } = await who.call('POST', '/v1/cases/claim', { room });
        if (status === 204) return ids;
        expect((await who.decide(body, 'confirm')).status).toBe(200);
        ids.push(body.case.id);
      }
    };
    const shares = await Promise.all([mia, noor, mia, noor, mia, noor].map(work));
    expect(shares.flat()).toHaveLength(120);
    expect(new Set(shares.flat()).size).toBe(120);
    expect(shares.filter((ids) => ids.length > 0).length).toBeGreaterThan(1);
  });

  test('of two decisions sent at once with one lease, one counts', async () => {
    await send('darn');
    const claim = await mia.claim({ room });
    const answers = await Promise.all([mia.decide(claim, 'remove'), noor.decide(claim, 'dismiss')]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect((await mia.get('/v1/audit', { user })).entries).toHaveLength(1);
  });

  test('a released case is back in its place, and can be passed over', async () => {
    await send('darn 1', 'darn 2');
    const { case: first, lease } = await mia.claim({ room });
    expect((await noor.call('POST', `/v1/cases/${first.id}/claim`)).body.error.message).toBe('mia has this case');
    expect((await mia.call('POST', `/v1/cases/${first.id}/release`, { lease })).status).toBe(204);
    expect(textsOf(await mia.list({ room }))).toEqual(['darn 1', 'darn 2']);
    expect((await mia.claim({ room, except: [first.id] })).case.text).toBe('darn 2');
    expect((await noor.call('POST', `/v1/cases/${first.id}/claim`)).body.case.claimedBy).toBe('noor');
  });

  test('an abandoned case returns, however often, and the old lease is worthless', async () => {
    await send('darn');
    const claims = [];
    for (let round = 0; round < 4; round++) claims.push(await mia.claim({ room, leaseMs: 100 }));
    const last = await noor.claim({ room });
    expect(new Set([...claims, last].map((claim) => claim.case.id)).size).toBe(1);
    expect((await mia.decide(claims[3], 'remove')).status).toBe(409);
    expect((await noor.decide(last, 'confirm')).body.case.outcome).toMatchObject({ decision: 'confirm', by: 'noor' });
  });

  test('renewing sets how long a lease lasts from now', async () => {
    await send('darn');
    const { case: found, lease } = await mia.claim({ room });
    const renew = (leaseMs) => noor.call('POST', `/v1/cases/${found.id}/renew`, { lease, leaseMs });
    expect((await renew(3_000_000)).body).toMatchObject({ lease, leaseMs: 3_000_000 });
    expect(await fleet.redis.pttl(`{hushgate}:review:${found.id}:lock`)).toBeGreaterThan(2_900_000);
    await renew(100);
    await noor.claim({ room });
    expect((await renew(1000)).status).toBe(409);
  });
});

describe('decisions', () => {
  test.each([
    ['darn', 'confirm', ['message']],
    ['darn', 'dismiss', ['message', 'restore']],
    ['darn', 'remove', ['message', 'retract']],
    ['meh', 'dismiss', ['message']],
    ['meh', 'remove', ['message', 'retract']],
    ['scam', 'confirm', []],
    ['scam', 'dismiss', ['message']],
    ['scam', 'remove', []],
    ['nuke', 'dismiss', []],
  ])('on "%s", %s shows the room %j on each gateway', async (text, decision, types) => {
    const members = [await connect(a, room), await connect(b, room)];
    const { messageId } = await members[0].request({ type: 'publish', room, user, text, meta: { n: 1 } });
    const claim = await noor.claim({ room });
    expect((await noor.decide(claim, decision)).status).toBe(200);
    for (const [index, member] of members.entries()) {
      const pushes = await pushesOf(fleet.gateways[index], member);
      expect(pushes).toMatchObject(types.map((type) => ({ type, messageId, room })));
      if (decision === 'dismiss' && types.length > 0) expect(pushes.at(-1).text).toBe(text);
      if (text === 'scam' && decision === 'dismiss')
        expect(pushes[0]).toMatchObject({ user, meta: { n: 1 }, at: claim.case.at });
    }
  });

  test('a message that was only moderated is left to its chat server', async () => {
    const member = await connect(a, room);
    await member.request({ type: 'subscribe', topic: 'decisions' });
    const [{ messageId }] = await send('scam');
    await mia.decide(await mia.claim({ room }), 'dismiss', { note: 'a joke' });
    expect(await pushesOf(a, member)).toMatchObject([
      { type: 'decision', decision: 'dismiss', messageId, text: 'scam', published: false, by: 'mia', note: 'a joke' },
    ]);
  });

  test('a server that resumes gets what it missed, once and in order, and then what is new', async () => {
    const first = await connect(a);
    await first.request({ type: 'subscribe', topic: 'decisions' });
    await send(...numbered('darn', 450), { text: 'meh last', user: 'other' });
    await mia.decide(await mia.claim({ room }), 'confirm');
    const { cursor } = await first.nextPush();
    first.close();
    await mia.call('POST', '/v1/cases/decisions', { user, decision: 'remove' });

    const second = await connect(b);
    const subscribe = (after) => second.request({ type: 'subscribe', topic: 'decisions', after });
    expect(await subscribe(cursor)).toMatchObject({ type: 'ok' });
    await mia.decide(await mia.claim({ room }), 'dismiss');
    await expect.poll(() => second.pushes.at(-1)?.text).toBe('meh last');
    const log = (await a.call('GET', `/v1/audit/export?user=${user}`)).body.trim().split('\n').map(JSON.parse);
    expect((await pushesOf(b, second)).slice(0, -1)).toEqual(log.slice(1));
    expect(log).toHaveLength(450);
    expect(await subscribe('x')).toMatchObject({ code: 'bad_request' });
  });

  test('one decision covers the waiting cases of a user, and not those that somebody has', async () => {
    await send('darn 1', 'darn 2', 'scam 3', 'meh 4', { text: 'meh 5', user: 'other' });
    const [mine, theirs] = [await mia.claim({ room }), await noor.claim({ room })];
    expect((await mia.decide(mine, 'remove', { also: 'user' })).body.decided).toBe(3);
    expect(textsOf(await mia.list({ room }))).toEqual(['meh 5']);
    expect((await noor.decide(theirs, 'dismiss')).status).toBe(200);
  });

  test('one decision covers a text, whatever its case and spacing, and retracts every copy', async () => {
    const member = await connect(b, room);
    const wave = Array.from({ length: 300 }, (_, n) => (n % 2 ? 'darn cheap gold' : ' DARN  Cheap gold'));
    await Promise.all(
      [...wave, 'meh cheap gold'].map((text, n) => member.request({ type: 'publish', room, user: `bot${n}`, text })),
    );
    await shipped(b);
    expect((await mia.decide(await mia.claim({ room }), 'remove', { also: 'text' })).body.decided).toBe(300);
    expect(textsOf(await mia.list({ room }))).toEqual(['meh cheap gold']);
    const retracted = (await pushesOf(b, member)).filter(({ type }) => type === 'retract');
    expect(new Set(retracted.map(({ messageId }) => messageId)).size).toBe(300);
    expect(retracted).toHaveLength(300);
  });

  test('a dismissal proposes an allow phrase, which an operator accepts or rejects', async () => {
    await a.push('place', { rules: ['cock'] });
    await send('cock lane', 'cock robin', 'you cock');
    await mia.decide(await mia.claim({ room }), 'dismiss', { allow: { phrase: 'cock lane' } });
    await mia.decide(await mia.claim({ room }), 'dismiss', { allow: { phrase: 'cock robin' } });
    await mia.decide(await mia.claim({ room }), 'confirm');
    const [lane, robin] = (await noor.get('/v1/proposals')).proposals;
    expect(lane).toMatchObject({ dictionary: 'place', phrase: 'cock lane', terms: ['cock'], by: 'mia' });

    const accepted = await a.call('POST', `/v1/proposals/${lane.id}/accept`);
    expect((await a.call('DELETE', `/v1/proposals/${robin.id}`)).status).toBe(204);
    expect((await a.call('POST', `/v1/proposals/${robin.id}/accept`)).status).toBe(404);
    expect((await mia.get('/v1/terms')).terms).toContainEqual({
      dictionary: 'place',
      term: 'cock',
      hits: 3,
      dismissed: 2,
      upheld: 1,
    });
    expect(await moderate(b, ['cock lane', 'cock robin'])).toMatchObject([
      { action: 'allow', revision: accepted.body.revision },
      { action: 'mask' },
    ]);
    expect(await noor.get('/v1/proposals')).toEqual({ proposals: [] });
    expect((await mia.get('/v1/audit', { type: 'proposal' })).entries).toMatchObject([
      { accepted: false },
      { accepted: true },
    ]);
  });
});

describe('sanctions', () => {
  const answerOn = async (gateway) => {
    const { code, type } = await (await connect(gateway)).request({ type: 'moderate', user, text: 'hello' });
    return code ?? type;
  };

  test('a mute holds on every gateway until it is lifted', async () => {
    await mia.call('PUT', `/v1/sanctions/${user}`, { kind: 'mute', duration: '1h', reason: 'spam' });
    expect(await answerOn(a)).toBe('muted');
    await expect.poll(() => answerOn(b)).toBe('muted');
    expect((await noor.get('/v1/sanctions')).sanctions).toContainEqual(
      expect.objectContaining({ user, reason: 'spam', by: 'mia' }),
    );
    expect((await noor.call('DELETE', `/v1/sanctions/${user}`)).status).toBe(204);
    await expect.poll(() => answerOn(a)).toBe('verdict');
    expect((await noor.call('DELETE', `/v1/sanctions/${user}`)).status).toBe(404);
    expect((await mia.get('/v1/audit', { user })).entries).toMatchObject([
      { type: 'lift', by: 'noor' },
      { type: 'sanction' },
    ]);
  });

  test('a mute ends by itself', async () => {
    expect((await mia.call('PUT', `/v1/sanctions/${user}`, { kind: 'mute', duration: 200 })).status).toBe(200);
    await expect.poll(() => fleet.redis.hexists('{hushgate}:cases:1:sanctions', `mute:${user}`)).toBe(0);
    expect(await answerOn(a)).toBe('verdict');
  });

  test("a decision's sanction never shortens one in force, and a mute does not end a ban", async () => {
    await send('darn 1', 'darn 2', 'darn 3');
    for (const [kind, duration] of ['ban 7d', 'ban 1m', 'mute 1m'].map((each) => each.split(' ')))
      await mia.decide(await mia.claim({ room }), 'remove', { sanction: { kind, duration } });
    const { sanctions } = await mia.get(`/v1/users/${user}`);
    expect(sanctions.map(({ kind, until, at }) => `${kind} ${(until - at) / 60_000}`)).toEqual(['ban 10080', 'mute 1']);
  });

  test('the list is paged', async () => {
    const users = ['a:b', 'ä/ö', '{x}*', '😀'].map(unique);
    for (const each of users)
      await mia.call('PUT', `/v1/sanctions/${encodeURIComponent(each)}`, { kind: 'ban', duration: '900d' });
    const seen = [];
    for (let after = {}; after; ) {
      const { sanctions, next } = await mia.get('/v1/sanctions', { limit: 2, ...after });
      seen.push(...sanctions.map((each) => each.user));
      after = next && { after: next };
    }
    expect(seen.slice(-4).sort()).toEqual(users.sort());
  });
});

describe('bad requests change nothing', () => {
  test.each([
    [409, /lease is wrong or has lapsed/, { lease: 'wrong' }],
    [400, /"lease"/, { lease: undefined }],
    [400, /"decision"/, { decision: 'maybe' }],
    [400, /"note"/, { note: 'x'.repeat(2001) }],
    [400, /"sanction.duration".*10s/, { sanction: { kind: 'mute', duration: 'soon' } }],
    [400, /"sanction.duration"/, { sanction: { kind: 'mute', duration: -5 } }],
    [400, /"sanction" needs a sender/, { sanction: { kind: 'mute', duration: '1m' } }],
    [400, /"also" needs a sender/, { also: 'user' }],
    [400, /only with "dismiss"/, { decision: 'confirm', allow: { phrase: 'darn socks' } }],
    [400, /"allow.phrase"/, { allow: { phrase: '' } }],
    [400, /"allow.dictionary"/, { allow: { phrase: 'darn socks', dictionary: 'other' } }],
    [400, /sanctions/, { sanctions: {} }],
  ])('a decision gets %i %s', async (status, message, fields) => {
    await send({ text: 'darn', user: null });
    const claim = await mia.claim({ room });
    const answer = await mia.decide(claim, 'dismiss', fields);
    expect([answer.status, answer.body.error.message]).toEqual([status, expect.stringMatching(message)]);
    expect((await mia.decide(claim, 'confirm')).status).toBe(200);
    const again = await mia.decide(claim, 'remove');
    expect([again.status, again.body.error.message]).toEqual([409, 'this case has been decided already']);
    expect((await mia.get(`/v1/cases/${claim.case.id}`)).outcome.decision).toBe('confirm');
  });

  test.each(['nope', 'meta', 'prioritized', 'events', 'x:lock'])('404 for the case "%s"', async (id) => {
    const lease = { lease: 'x' };
    const bodies = { claim: {}, renew: lease, release: lease, decision: { ...lease, decision: 'confirm' } };
    expect((await mia.call('GET', `/v1/cases/${id}`)).status).toBe(404);
    for (const [verb, body] of Object.entries(bodies))
      expect((await mia.call('POST', `/v1/cases/${id}/${verb}`, body)).status).toBe(404);
  });

  test.each([
    ...['after=x', 'limit=0', 'limit=201', 'state=lost', 'decision=remove', 'minSeverity=4', 'rooom=a'].map(
      (query) => `cases?${query}`,
    ),
    ...['after=x', 'from=soon', 'type=x'].map((query) => `audit?${query}`),
    'sanctions?after=%00',
  ])('400 for GET /v1/%s', async (path) => {
    expect((await mia.call('GET', `/v1/${path}`)).body.error.code).toBe('bad_request');
  });

  test('a bulk decision needs a user or a text, and not both', async () => {
    for (const target of [{}, { user, text: 'darn' }])
      expect((await mia.call('POST', '/v1/cases/decisions', { ...target, decision: 'remove' })).status).toBe(400);
  });

  test('each route checks its role', async () => {
    const moderators = [
      ...['cases', 'cases/summary', 'cases/x', 'users/x', 'sanctions', 'proposals', 'terms', 'audit'].map(
        (path) => `GET ${path}`,
      ),
      ...['claim', 'decisions', 'x/claim', 'x/renew', 'x/release', 'x/decision'].map((path) => `POST cases/${path}`),
      'PUT sanctions/x',
      'DELETE sanctions/x',
    ];
    const operators = ['POST proposals/x/accept', 'DELETE proposals/x', 'GET audit/export', 'DELETE users/x'];
    for (const route of [...moderators, ...operators]) {
      const [method, path] = route.split(' ');
      const statusAs = async (who) => (await a.call(method, `/v1/${path}`, undefined, who)).status;
      const refused = await Promise.all([{ token: null }, { role: 'player' }, { role: 'server' }].map(statusAs));
      expect(refused, route).toEqual([401, 403, 403]);
      expect((await statusAs({ role: 'moderator' })) === 403, route).toBe(operators.includes(route));
    }
  });
});

describe('the audit log', () => {
  test('says who, when, what and why, and exports with no live formula', async () => {
    const from = Date.now();
    await send('=HYPERLINK("x") darn,\n+1', 'darn 2');
    await mia.decide(await mia.claim({ room }), 'remove', { note: '@cmd' });
    await noor.decide(await noor.claim({ room }), 'dismiss');
    const { entries, next } = await mia.get('/v1/audit', { user, limit: 1 });
    expect(entries).toMatchObject([{ by: 'noor', decision: 'dismiss', source: 'moderator', text: 'darn 2' }]);
    expect(entries[0].at).toBeGreaterThanOrEqual(from);
    expect((await mia.get('/v1/audit', { user, after: next })).entries).toMatchObject([{ by: 'mia', note: '@cmd' }]);
    expect((await mia.get('/v1/audit', { user, to: from - 1 })).entries).toEqual([]);

    const csv = await a.call(
      'GET',
      `/v1/audit/export?format=csv&by=mia&user=${user}&from=${new Date(from).toISOString()}`,
    );
    expect(csv.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    const [header, row, end] = csv.body.split('\r\n');
    expect(header).toMatch(/^cursor,at,type,by,source,decision,note,/);
    expect(row).toMatch(/^\d+-\d+,20\S+Z,decision,mia,moderator,remove,'@cmd,/);
    expect(row).toContain(`,darn,"'=HYPERLINK(""x"") darn,\n'+1",`);
    expect(end).toBe('');
  });

  test("erasure leaves none of a user's words in Redis, and a retry does not bring them back", async () => {
    const mine = (text) => ({ text: `${text} xyzzy`, messageId: text });
    await send(mine('darn 1'), mine('darn 2'), mine('scam 3'), mine('fine'), mine('meh 4'), {
      text: 'meh',
      user: 'other',
    });
    await mia.decide(await mia.claim({ room, held: false }), 'remove', { sanction: { kind: 'ban', duration: '1h' } });
    const claimed = await mia.claim({ room, held: false });
    expect((await a.call('DELETE', `/v1/users/${user}`)).body).toEqual({ cases: 4, auditEntries: 1 });
    expect((await mia.decide(claimed, 'confirm')).status).toBe(404);
    expect(await mia.get(`/v1/users/${user}`)).toMatchObject({
      cases: [],
      counts: { open: 0, remove: 0 },
      sanctions: [{ kind: 'ban' }],
    });

    await mia.call('DELETE', `/v1/sanctions/${user}`);
    await send({ text: 'meh again', user: 'other' }, mine('scam 3'));
    expect(textsOf(await mia.list({ room }))).toEqual(['meh', 'meh again']);
    const stored = [await fleet.redis.xrange('{hushgate}:cases:1:log', '-', '+')];
    for (const key of await fleet.redis.keys('{hushgate}:review:c*-*'))
      if (!key.endsWith(':lock')) stored.push(await fleet.redis.hgetall(key));
    expect(JSON.stringify(stored)).toContain('meh again');
    expect(JSON.stringify(stored)).not.toContain('xyzzy');
  });
});

describe('hushgate review', () => {
  const run = async (...args) => {
    const { code, stdout, stderr } = await a.command(['review', ...args]);
    return code === 0 ? stdout : `failed: ${stderr}`;
  };

  test('lists, claims and decides, and prints what users wrote harmlessly', async () => {
    await send('darn \u001b[2J\u202e');
    expect(await run('list', '--room', room)).toContain(`mask 2   ${user} in ${room}: darn \\u{1b}[2J\\u{202e}\n`);
    const [, id, lease] = /decide (\S+) \S+ --lease (\S+)/.exec(await run('claim', '--room', room));
    expect(await run('decide', id, 'remove', '--lease', lease, '--note', 'rude')).toBe('Decided 1 case: remove.\n');
    expect(await run('show', id)).toMatch(/decision +remove by .+: rude/);
  });

  test('gives a case back when its decision is refused', async () => {
    await send('darn');
    const [{ id }] = await mia.list({ room });
    expect(await run('decide', id, 'confirm', '--mute', 'soon')).toMatch(/^failed: .*duration/);
    expect(JSON.parse(await run('decide', id, 'confirm', '--mute', '5m', '--json')).decided).toBe(1);
  });

  test('imposes, lists and lifts sanctions', async () => {
    expect(await run('ban', user, '1d', '--reason', 'again')).toMatch(/: ban until .*\(again\)/);
    expect(await run('sanctions')).toContain(`${user}: ban until`);
    expect(await run('lift', user)).toContain('Lifted');
  });

  test('exports, and erases only when told twice', async () => {
    await send('darn 1', 'darn 2');
    await mia.call('POST', '/v1/cases/decisions', { user, decision: 'remove' });
    expect((await run('export', '--user', user)).trim().split('\n')).toHaveLength(2);
    expect(await run('erase', user)).toMatch(/^failed: .*--yes/);
    expect(await run('erase', user, '--yes')).toBe(`Erased 2 cases and 2 decisions of ${user}.\n`);
  });
});
