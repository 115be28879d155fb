// Checking names, reporting, and following sanctions and undone decisions.
import { expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';
import { tokenFor } from '../harness/gateway.ts';
import { startRelay } from './relay.ts';
import { casesOf, openClient, useGateway } from './setup.ts';

const gateway = useGateway();
const STRONG = { name: 'strong', rules: [{ term: 'scumbag', severity: 3 }] };

const openPlayer = async (sub: string) => openClient(gateway, { token: await tokenFor('player', { sub }) });
const sanction = (user: string, kind: string) =>
  gateway.call('PUT', `/v1/sanctions/${user}`, { kind, duration: '1h', reason: 'spam' });

test('check gives what POST /v1/check gives, for messages and names, and makes no case', async () => {
  await gateway.push(STRONG.name, { rules: STRONG.rules });
  const client = await openClient(gateway);
  const inputs = [
    { text: 'oh darn' },
    { text: 'darn', roles: ['admin'] },
    { text: 'xscumbagx' },
    { text: 'xscumbagx', kind: 'name' },
  ];
  const results = await Promise.all(inputs.map(({ text, ...context }) => client.check(text, context)));
  expect(results.map(({ action }) => action)).toEqual(['mask', 'allow', 'allow', 'mask']);
  for (const [index, input] of inputs.entries())
    expect(results[index]).toEqual((await gateway.call('POST', '/v1/check', input)).body);

  await client.moderate('darn, moderated');
  await expect
    .poll(async () => (await gateway.call('GET', '/v1/cases')).body.cases)
    .toMatchObject([{ text: 'darn, moderated' }]);
  await expect(client.check('x', { kind: 'nick' })).rejects.toMatchObject({ code: 'bad_request' });
  await expect((await openPlayer('curious')).check('darn')).rejects.toMatchObject({ code: 'forbidden' });
});

test('with the gateway out of reach, a local filter checks names too', async () => {
  const relay = Object.assign(await startRelay(gateway), { down: true });
  const client = await openClient(relay, { timeoutMs: 100, whenUnreachable: createFilter([STRONG]) });
  expect(await client.check('xscumbagx', { kind: 'name' })).toMatchObject({ action: 'mask', offline: true });
});

test('a player and a server can report a message that hit nothing', async () => {
  const [server, player] = [await openClient(gateway), await openPlayer('witness')];
  await player.join('square');
  const { messageId } = await server.publish('square', 'a subtle insult', { user: 'sly' });
  expect(await player.report('square', messageId, { reason: 'rude' })).toEqual({});
  const { caseId } = await server.report('square', messageId, { reporter: 'other' });
  await expect.poll(() => casesOf(gateway, 'sly')).toMatchObject([{ id: caseId, text: 'a subtle insult' }]);
  await expect(player.report('square', 'unknown')).rejects.toMatchObject({ code: 'not_found' });
});

test('sanctions and undone decisions arrive once each, also those made while the client was away', async () => {
  const relay = await startRelay(gateway);
  const client = await openClient(relay);
  await client.subscribe('sanctions');
  await client.subscribe('decisions', { undos: true });
  await client.moderate('darn', { user: 'undone' });
  const { until } = (await sanction('loud', 'mute')).body;
  await expect.poll(() => client.seen.sanction).toMatchObject([{ user: 'loud', kind: 'mute', until }]);
  await expect
    .poll(() => client.moderate('hi', { user: 'loud' }).catch(({ details }) => details))
    .toEqual({ kind: 'mute', until, reason: 'spam' });

  relay.cut({ stayDown: true });
  await gateway.call('DELETE', '/v1/sanctions/loud');
  await expect.poll(() => casesOf(gateway, 'undone')).toHaveLength(1);
  const { undo } = (await gateway.call('POST', '/v1/cases/decisions', { user: 'undone', decision: 'remove' })).body;
  await gateway.call('POST', '/v1/undo', { undo });
  relay.down = false;
  await expect.poll(() => client.seen.undo).toMatchObject([{ user: 'undone', decision: 'remove' }]);
  await expect.poll(() => client.seen.sanction).toMatchObject([{ kind: 'mute' }, { user: 'loud', lifted: true }]);
  expect(client.seen.decision).toHaveLength(1);
});

test('a player gets their own warning without subscribing', async () => {
  const player = await openPlayer('warned');
  await player.join('square');
  await sanction('warned', 'warn');
  await expect.poll(() => player.seen.sanction).toMatchObject([{ kind: 'warn', reason: 'spam' }]);
});
