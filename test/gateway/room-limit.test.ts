import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';

/** Everything that happens outside the moderator's rooms has this word in it. */
const SECRET = 'elsewhere';

let gateway;
let token;
const cases = {};

const call = (method, path, body?) => gateway.call(method, path, body, { token });
const asOps = async (method, path, body?) => (await gateway.call(method, path, body)).body;

async function say(user, room, text) {
  const { messageId } = await asOps('POST', '/v1/moderate', { user, room, text });
  return vi.waitUntil(async () => (await asOps('GET', `/v1/cases?messageId=${messageId}`)).cases[0], 20_000);
}

beforeAll(async () => {
  gateway = await startGateway({});
  token = await tokenFor('moderator', { sub: 'trader', limitedTo: ['trade-*'] });
  await gateway.push('chat', { rules: ['darn', { term: 'gold', action: 'hold' }] });
  cases.outside = await say('al', SECRET, `gold ${SECRET}`);
  cases.noRoom = await say(`bo-${SECRET}`, undefined, `gold ${SECRET}, in no room`);
  cases.decided = await say('al', SECRET, `darn ${SECRET}`);
  cases.inside = await say('al', 'trade-1', 'darn prices');
  const { lease } = await asOps('POST', `/v1/cases/${cases.decided.id}/claim`);
  const sanction = { kind: 'ban', duration: '1h', reason: SECRET };
  await asOps('POST', `/v1/cases/${cases.decided.id}/decision`, { lease, decision: 'remove', note: SECRET, sanction });
});
afterAll(() => gateway?.stop());

test('no route that reads shows anything from another room', async () => {
  const { paths } = await asOps('GET', '/openapi.json');
  const ids = Object.values(cases).flatMap(({ id, incident }) => [id, incident ?? []].flat());
  const requests = Object.keys(paths)
    .filter((path) => paths[path].get && path.startsWith('/v1/'))
    .flatMap((path) =>
      path.includes('{id}') ? ids.map((id) => path.replace('{id}', id)) : path.replace(/{\w+}/, 'al'),
    )
    .concat(`/v1/cases?room=${SECRET}`, '/v1/cases?user=al', '/v1/cases?state=decided');
  const showing = async (ask) => {
    const answers = await Promise.all(requests.map((path) => ask('GET', path)));
    return requests.filter((_, index) => JSON.stringify(answers[index]?.body ?? '').includes(SECRET));
  };
  expect(await showing(gateway.call)).toEqual(
    expect.arrayContaining(['/v1/cases', '/v1/users/al', '/v1/audit', '/v1/sanctions', `/v1/cases/${cases.inside.id}`]),
  );
  expect(await showing(call)).toEqual([]);
});

test.each([[['trade-*']], [['trade-1', 'trade-2']]])(
  'a moderator of %j gets only the cases there',
  async (limitedTo) => {
    const options = { token: await tokenFor('moderator', { limitedTo }) };
    const own = (method, path, body?) => gateway.call(method, path, body, options);
    expect((await own('GET', '/v1/cases?minSeverity=1')).body.cases).toMatchObject([{ id: cases.inside.id }]);
    expect((await own('GET', '/v1/cases/summary')).body).toMatchObject({ waiting: 1, held: 0, decided: 0 });
    const claim = (await own('POST', '/v1/cases/claim')).body;
    expect(claim.case).toMatchObject({ id: cases.inside.id, sender: { cases: [], sanctions: [{ kind: 'ban' }] } });
    expect((await own('POST', '/v1/cases/claim')).status).toBe(204);
    expect((await own('POST', '/v1/cases/claim', { room: SECRET })).status).toBe(204);
    expect((await own('POST', `/v1/cases/${claim.case.id}/release`, { lease: claim.lease })).status).toBe(204);
  },
);

test.each(['outside', 'noRoom'])('the case %s cannot be touched, even with its lease', async (name) => {
  const path = `/v1/cases/${cases[name].id}`;
  expect((await call('POST', `${path}/claim`)).status).toBe(403);
  const { lease } = await asOps('POST', `${path}/claim`);
  const bodies = { renew: { lease }, release: { lease }, decision: { lease, decision: 'dismiss' } };
  for (const [action, body] of Object.entries(bodies))
    expect((await call('POST', `${path}/${action}`, body)).status, action).toBe(403);
  expect((await gateway.call('POST', `${path}/release`, { lease })).status).toBe(204);
});

test("a sanction needs a case in the rooms, and leaves other people's sanctions alone", async () => {
  const [mute, ban] = ['mute', 'ban'].map((kind) => ({ kind, duration: '1m' }));
  expect((await call('PUT', `/v1/sanctions/bo-${SECRET}`, mute)).status).toBe(403);
  expect((await call('PUT', '/v1/sanctions/al', ban)).status).toBe(403);
  expect((await call('PUT', '/v1/sanctions/al', mute)).status).toBe(200);
  expect((await call('GET', '/v1/sanctions')).body.sanctions).toMatchObject([{ kind: 'mute', by: 'trader' }]);
  expect((await call('GET', '/v1/audit')).body.entries).toMatchObject([{ type: 'sanction', by: 'trader' }]);
  expect((await call('DELETE', '/v1/sanctions/al')).status).toBe(403);
  expect((await call('DELETE', '/v1/sanctions/al?kind=mute')).status).toBe(204);
  expect((await asOps('GET', '/v1/sanctions')).sanctions).toMatchObject([{ kind: 'ban', by: 'test-ops' }]);
});

test('a text can be checked only for the rooms', async () => {
  const check = async (room) => (await call('POST', '/v1/check', { text: 'darn', room })).status;
  expect([await check(undefined), await check('trade-1'), await check(SECRET)]).toEqual([200, 200, 403]);
});

test('a socket is no way round the limit', async () => {
  const socket = await connectWs(gateway, token);
  onTestFinished(socket.close);
  for (const frame of [
    { type: 'join', room: SECRET },
    { type: 'subscribe', topic: 'decisions' },
  ])
    expect(await socket.request(frame)).toMatchObject({ code: 'forbidden' });
});

test('incidents, bulk decisions, undo, locks and temporary terms keep to the rooms', async () => {
  const text = 'darn, free skins at www.skins.example today';
  for (let n = 0; n < 8; n++) await say(n < 4 ? `raider-${n}` : `${SECRET}-${n}`, n < 4 ? 'trade-2' : SECRET, text);
  const { incidents } = await asOps('GET', '/v1/incidents');
  const [held, wave] = ['held', 'wave'].map((kind) => incidents.find((each) => each.kind === kind));
  const { undo } = await asOps('POST', '/v1/cases/decisions', { ids: [cases.noRoom.id], decision: 'confirm' });
  await asOps('PUT', `/v1/rooms/${SECRET}/lock`, { duration: '1h' });
  await asOps('POST', '/v1/temporary-terms', { term: 'everywhere' });

  const refused = [
    ['GET', `/v1/incidents/${held.id}`],
    ['POST', `/v1/incidents/${held.id}/claim`],
    ['POST', `/v1/incidents/${held.id}/preview`, { decision: 'remove' }],
    ['POST', '/v1/cases/decisions/preview', { user: 'al', include: cases.outside.id }],
    ['POST', `/v1/cases/${cases.decided.id}/context`, { index: 0 }],
    ['POST', '/v1/undo', { undo }],
    ['PUT', `/v1/rooms/${SECRET}/slow`, { duration: '1h', interval: '5s' }],
    ['DELETE', `/v1/rooms/${SECRET}/lock`],
    ['DELETE', '/v1/temporary-terms/everywhere'],
  ];
  for (const [method, path, body] of refused)
    expect([403, 404], path).toContain((await call(method, path, body)).status);

  const claim = await call('POST', `/v1/incidents/${wave.id}/claim`);
  const answers = [
    claim,
    await call('GET', '/v1/incidents'),
    await call('GET', '/v1/restrictions'),
    await call('POST', '/v1/cases/decisions/preview', { filter: {} }),
    await call('POST', '/v1/temporary-terms/preview', { term: 'gold' }),
    await call('POST', '/v1/temporary-terms', { term: 'skins' }),
    await call('POST', `/v1/incidents/${wave.id}/decision`, { lease: claim.body.lease, decision: 'remove' }),
    await call('POST', '/v1/cases/decisions', { user: 'al', decision: 'dismiss' }),
    await call('POST', '/v1/cases/decisions', { ids: [cases.outside.id], decision: 'dismiss' }),
  ];
  expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 200));
  expect(JSON.stringify(answers.map(({ body }) => body))).not.toContain(SECRET);
  expect(answers.slice(-3).map(({ body }) => body.decided)).toEqual([4, 1, 0]);
  expect((await asOps('GET', `/v1/cases?room=${SECRET}`)).cases).toHaveLength(5);
  const actionIn = async (room) => (await asOps('POST', '/v1/check', { text: 'skins', room })).action;
  expect([await actionIn('trade-9'), await actionIn(SECRET)]).toEqual(['hold', 'allow']);
});
