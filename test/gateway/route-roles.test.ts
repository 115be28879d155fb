import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROLES } from '../../gateway/access/tokens.ts';
import { startGateway } from '../harness/gateway.ts';

const PUBLIC = ['nobody', ...ROLES];
const SERVER = ['server', 'ops'];
const MODERATOR = ['moderator', 'ops'];
const OPS = ['ops'];

const ROUTES = {
  'GET /healthz': PUBLIC,
  'GET /readyz': PUBLIC,
  'GET /openapi.json': PUBLIC,
  'POST /v1/moderate': SERVER,
  'POST /v1/moderations': SERVER,
  'GET /v1/events': SERVER,
  'POST /v1/hooks/centrifugo': SERVER,
  'POST /v1/check': ['server', 'moderator', 'ops'],
  'GET /v1/stats': MODERATOR,
  'GET /v1/cases': MODERATOR,
  'GET /v1/cases/summary': MODERATOR,
  'GET /v1/cases/{id}': MODERATOR,
  'POST /v1/cases/claim': MODERATOR,
  'POST /v1/cases/decisions': MODERATOR,
  'POST /v1/cases/{id}/claim': MODERATOR,
  'POST /v1/cases/{id}/renew': MODERATOR,
  'POST /v1/cases/{id}/release': MODERATOR,
  'POST /v1/cases/{id}/decision': MODERATOR,
  'POST /v1/cases/decisions/preview': MODERATOR,
  'POST /v1/cases/{id}/context': MODERATOR,
  'GET /v1/incidents': MODERATOR,
  'GET /v1/incidents/summary': MODERATOR,
  'GET /v1/incidents/{id}': MODERATOR,
  'POST /v1/incidents/claim': MODERATOR,
  'POST /v1/incidents/{id}/claim': MODERATOR,
  'POST /v1/incidents/{id}/renew': MODERATOR,
  'POST /v1/incidents/{id}/release': MODERATOR,
  'POST /v1/incidents/{id}/preview': MODERATOR,
  'POST /v1/incidents/{id}/decision': MODERATOR,
  'GET /v1/undo': MODERATOR,
  'POST /v1/undo': MODERATOR,
  'GET /v1/temporary-terms': MODERATOR,
  'POST /v1/temporary-terms': MODERATOR,
  'POST /v1/temporary-terms/preview': MODERATOR,
  'DELETE /v1/temporary-terms/{term}': MODERATOR,
  'GET /v1/figures': MODERATOR,
  'POST /v1/reports': SERVER,
  'POST /v1/appeals': SERVER,
  'GET /v1/users/{user}': MODERATOR,
  'GET /v1/sanctions': MODERATOR,
  'PUT /v1/sanctions/{user}': MODERATOR,
  'DELETE /v1/sanctions/{user}': MODERATOR,
  'GET /v1/pending-bans': MODERATOR,
  'POST /v1/pending-bans/{user}/confirm': MODERATOR,
  'DELETE /v1/pending-bans/{user}': MODERATOR,
  'GET /v1/terms': MODERATOR,
  'GET /v1/proposals': MODERATOR,
  'GET /v1/audit': MODERATOR,
  'POST /v1/cases/prune': OPS,
  'GET /v1/audit/export': OPS,
  'DELETE /v1/users/{user}': OPS,
  'POST /v1/proposals/{id}/accept': OPS,
  'DELETE /v1/proposals/{id}': OPS,
  'GET /v1/dictionaries': OPS,
  'GET /v1/dictionaries/{name}': OPS,
  'PUT /v1/dictionaries/{name}': OPS,
  'PATCH /v1/dictionaries/{name}': OPS,
  'DELETE /v1/dictionaries/{name}': OPS,
  'GET /v1/dictionaries/{name}/rules': OPS,
  'GET /v1/dictionaries/{name}/history': OPS,
  'POST /v1/dictionaries/{name}/rollback': OPS,
  'POST /v1/dictionaries/{name}/preview': OPS,
  'POST /v1/dictionaries/{name}/use': OPS,
  'POST /v1/dictionaries/{name}/upgrade': OPS,
  'GET /v1/builtins': OPS,
  'GET /v1/policy': OPS,
  'PUT /v1/policy': OPS,
  'DELETE /v1/policy': OPS,
  'GET /v1/policy/details': OPS,
  'GET /v1/policy/history': OPS,
  'POST /v1/policy/rollback': OPS,
  'GET /v1/learning': OPS,
  'POST /v1/learning': OPS,
  'POST /v1/policy/preview': OPS,
  'GET /v1/restrictions': MODERATOR,
  'PUT /v1/rooms/{room}/lock': MODERATOR,
  'DELETE /v1/rooms/{room}/lock': MODERATOR,
  'PUT /v1/rooms/{room}/slow': MODERATOR,
  'DELETE /v1/rooms/{room}/slow': MODERATOR,
  'POST /v1/recovery': OPS,
  'GET /v1/status': OPS,
  'GET /v1/revocations': OPS,
  'POST /v1/revocations': OPS,
  'GET /v1/team': OPS,
  'POST /v1/team/invitations': OPS,
  'POST /v1/team/join': PUBLIC,
  'DELETE /v1/team/{name}': OPS,
  'GET /metrics': OPS,
};

let gateway;
beforeAll(async () => {
  gateway = await startGateway({});
});
afterAll(() => gateway?.stop());

test('the table has every route that the gateway serves', async () => {
  const { paths } = (await gateway.call('GET', '/openapi.json')).body;
  const served = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  expect(served.sort()).toEqual(Object.keys(ROUTES).sort());
});

test.each(Object.entries(ROUTES))('%s is for %j', async (route, allowed) => {
  const [method, path] = route.replace(/{\w+}/, 'x').split(' ');
  for (const role of PUBLIC) {
    const { status } = await gateway.call(method, path, undefined, role === 'nobody' ? { token: null } : { role });
    if (allowed.includes(role)) expect([200, 204, 400, 404, 409], role).toContain(status);
    else expect(status, role).toBe(role === 'nobody' ? 401 : 403);
  }
});

test.each(Object.keys(ROUTES))('%s with no body is answered alike if it is called JSON', async (route) => {
  const [method, path] = route.replace(/{\w+}/, 'x').split(' ');
  // Whatever it changes, such as a deletion, is then over for both.
  await gateway.call(method, path);
  const plain = await gateway.call(method, path);
  const labelled = await gateway.call(method, path, undefined, { headers: { 'content-type': 'application/json' } });
  expect(labelled.status).toBe(plain.status);
});
