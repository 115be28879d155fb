import { afterAll, beforeAll, expect, test } from 'vitest';
import { claimsOf } from '../../shared/protocol/claims.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';

let gateway;
beforeAll(async () => {
  gateway = await startGateway({});
});
afterAll(() => gateway?.stop());

const invite = (body, options?) => gateway.call('POST', '/v1/team/invitations', body, options);
const join = (code) => gateway.call('POST', '/v1/team/join', { code }, { token: null });
const team = async () => (await gateway.call('GET', '/v1/team')).body;
const memberNamed = async (name) => (await team()).members.find((member) => member.name === name);
const statusWith = async (token) => (await gateway.call('GET', '/v1/stats', undefined, { token })).status;

test('an invitation gives one token, however many ask at once', async () => {
  const { code } = (await invite({ name: '审核员/7', ttl: '30d' })).body;
  const { invitations } = await team();
  expect(invitations).toMatchObject([{ name: '审核员/7', by: 'test-ops' }]);
  expect(JSON.stringify(invitations)).not.toContain(code);

  const answers = await Promise.all([join(code), join(code), join(code)]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 404, 404]);
  const { token } = answers.find(({ status }) => status === 200).body;
  const { sub, role, exp, iat } = claimsOf(token);
  expect([sub, role, Math.round((exp - iat) / 86_400)]).toEqual(['审核员/7', 'moderator', 30]);
  expect(await statusWith(token)).toBe(200);
  expect((await team()).invitations).toEqual([]);
  expect(await memberNamed('审核员/7')).toMatchObject({ role: 'moderator', until: exp * 1000 });
});

test('revoking ends a token at once, and the person can be invited again with fewer rooms', async () => {
  const first = (await join((await invite({ name: 'al' })).body.code)).body.token;
  expect((await invite({ name: 'al', rooms: ['trade-*'] })).status).toBe(409);
  expect((await gateway.call('DELETE', '/v1/team/al')).status).toBe(204);
  expect(await statusWith(first)).toBe(401);
  expect(await memberNamed('al')).toBeUndefined();

  const second = (await join((await invite({ name: 'al', rooms: ['trade-*'] })).body.code)).body.token;
  expect(claimsOf(second)).toMatchObject({ role: 'room-moderator', rooms: ['trade-*'] });
  expect([await statusWith(first), await statusWith(second)]).toEqual([401, 200]);
  expect(await memberNamed('al')).toMatchObject({ rooms: ['trade-*'] });
});

test('an invitation ends when its guest or its operator is revoked', async () => {
  const forBo = (await invite({ name: 'bo' })).body.code;
  const byCy = (await invite({ name: 'di' }, { token: await tokenFor('ops', { sub: 'cy' }) })).body.code;
  await gateway.call('DELETE', '/v1/team/bo');
  await gateway.call('POST', '/v1/revocations', { sub: 'cy' });
  expect([(await join(forBo)).status, (await join(byCy)).status]).toEqual([404, 404]);
  expect((await team()).invitations).toEqual([]);
});

test('a token made by the command is listed once it is used, until its longest token ends', async () => {
  const long = (await gateway.command(['token', '--role', 'moderator', '--sub', 'ed', '--room', 'a*'])).stdout.trim();
  expect(await memberNamed('ed')).toBeUndefined();
  await statusWith(await tokenFor('moderator', { sub: 'ed', limitedTo: ['a*'] }));
  await expect.poll(() => memberNamed('ed')).toMatchObject({ rooms: ['a*'] });
  await statusWith(long);
  await expect.poll(() => memberNamed('ed')).toMatchObject({ until: claimsOf(long).exp * 1000 });
});

test.each([
  ['POST', '/v1/team/invitations', { name: '' }, 400, '"name"'],
  ['POST', '/v1/team/invitations', { name: 'x', rooms: [] }, 400, '"rooms"'],
  ['POST', '/v1/team/invitations', { name: 'x', ttl: 'for ever' }, 400, '"ttl"'],
  ['POST', '/v1/team/invitations', { name: 'x', role: 'ops' }, 400, 'role'],
  ['POST', '/v1/team/join', { code: 'made up' }, 404, 'ask for a new one'],
  ['DELETE', '/v1/team/nobody', undefined, 404, 'is not on the team'],
  ['DELETE', '/v1/team/test-ops', undefined, 409, 'your own access'],
])('%s %s with %j is refused', async (method, path, body, status, cause) => {
  const answer = await gateway.call(method, path, body);
  expect([answer.status, answer.body.error.message]).toEqual([status, expect.stringContaining(cause)]);
});
