// Requests and answers follow Centrifugo's documentation and proxy.proto. No Centrifugo server runs here.
import { expect, test } from 'vitest';
import { loadConfig } from '../../shared/settings/config.ts';
import { casesOf, useGateway } from '../client/setup.ts';
import { tokenFor } from '../harness/gateway.ts';

const gateway = useGateway({ centrifugoTextField: 'body.input' });
const PATH = '/v1/hooks/centrifugo';
const REQUEST = {
  client: '9336a229-2400-4ebc-8c50-0a643d22e8a0',
  transport: 'websocket',
  protocol: 'json',
  encoding: 'json',
  user: '56',
  channel: 'chat:index',
};

const said = (input: unknown) => ({ data: { body: { input } } });
const base64 = (text: string | number[]) => Buffer.from(text).toString('base64');
const withData = (json: string) => JSON.stringify(REQUEST).replace(/}$/, `,"data":${json}}`);
const refused = (code: number, message: RegExp) => ({ error: { code, message: expect.stringMatching(message) } });

async function post(body: string) {
  const headers = { authorization: `Bearer ${await tokenFor('server')}`, 'content-type': 'application/json' };
  return fetch(gateway.url + PATH, { method: 'POST', headers, body });
}

async function publish(fields: object) {
  const response = await post(JSON.stringify({ ...REQUEST, ...fields }));
  expect(response.status).toBe(200);
  return response.json();
}

test.each([
  ['clean text', said('hello'), { result: {} }],
  ['flagged text', said('psst'), { result: {} }],
  ['masked text', said('oh "darn" 好'), { result: said('oh "****" 好') }],
  ['data that is a string', { data: 'darn' }, { result: { data: '****' } }],
  ['an anonymous user', { ...said('darn'), user: '' }, { result: said('****') }],
  ['a user left out', { ...said('darn'), user: undefined }, { result: said('****') }],
  ["a role in the connection's meta", { ...said('darn'), meta: { roles: ['admin'] } }, { result: {} }],
  ['roles that are a string', { ...said('darn'), meta: { roles: 'admin' } }, { result: said('****') }],
  ['roles that are an object', { ...said('hello'), meta: { roles: { admin: true } } }, { result: {} }],
  ['a role among other values', { ...said('darn'), meta: { roles: [7, null, '', 'admin'] } }, { result: {} }],
  ['very many roles', { ...said('hello'), meta: { roles: Array(100).fill('fan') } }, { result: {} }],
  [
    'binary encoding',
    { encoding: 'binary', b64data: base64('{"body":{"input":"好 darn"}}') },
    { result: { b64data: base64('{"body":{"input":"好 ****"}}') } },
  ],
  ['blocked text', said('blockme'), refused(1000, /blocked/)],
  ['held text', said('holdme'), refused(1001, /moderator/)],
  ['text that is a list', said(['darn']), refused(400, /"body.input" must be a string/)],
  ['text in another field', { data: { text: 'darn' } }, refused(400, /"body.input"/)],
  ['no data', {}, refused(400, /"body.input"/)],
  ['bytes that are no JSON', { b64data: base64([10, 255, 0]) }, refused(400, /must be JSON/)],
  ['a long text', said('a'.repeat(10_001)), refused(413, /limit of 10000/)],
])('%s', async (_name, fields, answer) => {
  expect(await publish(fields)).toEqual(answer);
});

test('all of the data but its text keeps every byte', async () => {
  const data = (text: string) => `{"id":9007199254740993, "__proto__":1.0,"body":{"inp\\u0075t":"${text}"},"z":[]}`;
  const response = await post(withData(data('d\\u0061rn')));
  expect(await response.text()).toBe(`{"result":{"data":${data('****')}}}`);
});

test('a text given twice is refused, since readers differ on which counts', async () => {
  const response = await post(withData('{"body":{"input":"darn","input":"hi"}}'));
  expect(await response.json()).toEqual(refused(400, /"input" is given twice/));
});

test("a case keeps the message's data exactly, unless it is too large", async () => {
  const dataJson = '{"id":9007199254740993,\n\t"body":{"input":"holdme"}}';
  await post(withData(dataJson).replace('"56"', '"keeper"'));
  await expect.poll(() => casesOf(gateway, 'keeper')).toMatchObject([{ meta: { dataJson } }]);

  const bulky = { user: 'bulky', data: { body: { input: 'holdme' }, more: 'x'.repeat(50_000) } };
  expect(await publish(bulky)).toEqual(refused(1001, /waits/));
  await expect
    .poll(() => casesOf(gateway, 'bulky'))
    .toEqual([expect.not.objectContaining({ meta: expect.anything() })]);
});

test('a hit makes a case for the user and the channel, and a mute is heeded', async () => {
  await publish({ ...said('darn'), user: 'loud' });
  await expect.poll(() => casesOf(gateway, 'loud')).toMatchObject([{ room: 'chat:index', text: 'darn' }]);
  await gateway.call('PUT', '/v1/sanctions/loud', { kind: 'mute', duration: '1h' });
  await expect.poll(() => publish({ ...said('hi'), user: 'loud' })).toEqual(refused(403, /muted/));
});

test.each([
  ['no JSON', '{"channel":', /must be JSON/],
  ['nothing', '', /must be JSON/],
  ['a connect request', JSON.stringify({ ...REQUEST, channel: undefined }), /only the publish proxy/],
  ['endless nesting', withData('['.repeat(100_000) + ']'.repeat(100_000)), /too deeply/],
])('a body of %s is a 400', async (_name, body, message) => {
  const response = await post(body);
  expect([response.status, (await response.json()).error.message]).toEqual([400, expect.stringMatching(message)]);
});

test('the field is "text" by default, and a path has no empty step', () => {
  expect(loadConfig({}, {}).centrifugoTextField).toEqual(['text']);
  expect(() => loadConfig({ centrifugoTextField: 'a..b' }, {})).toThrow(/--centrifugo-text-field must be/);
});
