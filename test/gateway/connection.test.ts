/** The connection core with no socket: a real pool and real tokens, and a transport that keeps what it is given. */
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Access } from '../../gateway/access/access.ts';
import { derivePlayerSecret } from '../../gateway/access/tokens.ts';
import { Connections } from '../../gateway/connections/connections.ts';
import { Moderation } from '../../gateway/moderation/moderation.ts';
import { HushgateError } from '../../shared/errors.ts';
import { compile } from '../../shared/filter/compile.ts';
import { loadConfig } from '../../shared/settings/config.ts';
import { Pool } from '../../workers/matching/pool.ts';
import { SECRET, tokenFor } from '../harness/gateway.ts';

const pool = new Pool({ threads: 2, timeoutMs: 20_000, filter: {}, log: pino({ level: 'silent' }) });
beforeAll(() => pool.swap(compile([{ name: 'chat', rules: ['darn', { term: 'meh', review: false }] }]), 7));
afterAll(() => pool.stop());

function open({ record = (_hits) => {}, join = async () => {} } = {}) {
  const events = [];
  const frames = [];
  const moderation = new Moderation({
    pool,
    policy: { conduct: undefined },
    review: { openCases: record, sanctionOf: () => undefined },
    observe() {},
    measure() {},
  });
  const connections = new Connections({
    config: loadConfig({}, {}),
    access: new Access({ staff: [SECRET], player: [derivePlayerSecret(SECRET)] }, () => false),
    moderation,
    rooms: {
      join,
      leave: (room) => events.push(`leave ${room}`),
      deliver: ({ masked }) => events.push(`deliver ${masked}`),
    },
    isBanned: () => false,
    subscribe: async () => () => {},
  });
  const connection = connections.open(
    {
      congested: false,
      parse: (frame) => frame,
      send: (json) => frames.push(JSON.parse(json)),
      push() {},
      pause: () => events.push('pause'),
      resume: () => events.push('resume'),
      close: (reason) => events.push(`close ${reason}`),
    },
    connections.capacity.enter(() => events.push('evict')),
  );
  const send = (frame) => connection.receive(frame, JSON.stringify(frame).length);
  const replies = async (count) => {
    await expect.poll(() => frames.length).toBe(count);
    return frames;
  };
  return { connection, connections, send, replies, frames, events };
}

async function openAs(role, parts?) {
  const opened = open(parts);
  opened.send({ type: 'auth', token: await tokenFor(role) });
  await opened.replies(1);
  opened.frames.length = opened.events.length = 0;
  return opened;
}

test('requests sent right behind the token wait for it', async () => {
  const { send, replies } = open();
  send({ type: 'auth', token: await tokenFor('server') });
  send({ type: 'moderate', id: 1, text: 'oh darn' });
  expect(await replies(2)).toMatchObject([{ type: 'ready' }, { type: 'verdict', id: 1, text: 'oh ****', revision: 7 }]);
});

test('requests sent behind a bad token are not carried out', async () => {
  const { send, replies, events } = open();
  send({ type: 'auth', token: 'nonsense' });
  send({ type: 'publish', id: 1, room: 'lobby', text: 'hello' });
  expect(await replies(2)).toMatchObject([{ code: 'unauthorized' }, { type: 'error', id: 1 }]);
  expect(events).toContain('close unauthorized');
  expect(events).not.toContain('deliver hello');
});

test('replies keep the order of requests, whichever thread or error answers them', async () => {
  const { send, replies } = await openAs('server');
  const slow = 'darn '.repeat(2000);
  const kinds = [
    { type: 'moderate', text: slow },
    { type: 'moderate', text: 'hi' },
    { type: 'nonsense' },
    { type: 'join', room: 'a' },
    { type: 'ping' },
  ];
  const ids = Array.from({ length: 200 }, (_, id) => id);
  for (const id of ids) send({ ...kinds[id % kinds.length], id });
  expect((await replies(200)).map(({ id }) => id)).toEqual(ids);
});

test('a publish takes effect only after the join before it', async () => {
  let finishJoin;
  const recorded = [];
  const { send, replies, events } = await openAs('server', {
    join: () =>
      new Promise((resolve) => {
        finishJoin = resolve;
      }),
    record: (hits) => recorded.push(...hits),
  });
  send({ type: 'join', id: 1, room: 'a' });
  send({ type: 'publish', id: 2, room: 'a', text: 'darn' });
  await expect.poll(() => recorded.length).toBe(1);
  expect(events).toEqual([]);
  finishJoin();
  await replies(2);
  expect(events).toEqual(['deliver ****']);
});

test('when hits cannot be journalled they are refused and reach no room, and the others go on', async () => {
  const record = () => {
    throw new HushgateError('unavailable', 'the journal is full');
  };
  const { send, replies, events } = await openAs('server', { record });
  for (const text of ['darn', 'hello', 'meh']) send({ type: 'publish', room: 'a', text });
  expect(await replies(3)).toMatchObject([
    { code: 'unavailable', message: 'the journal is full' },
    { action: 'allow' },
    { action: 'mask' },
  ]);
  expect(events).toEqual(['deliver hello', 'deliver ***']);
});

test('a case holds only the hits that go to review', async () => {
  const recorded = [];
  const { send, replies } = await openAs('server', { record: (hits) => recorded.push(...hits) });
  send({ type: 'moderate', text: 'meh darn' });
  expect((await replies(1))[0].hits).toHaveLength(2);
  expect(JSON.parse(recorded[0].reviewHitsJson)).toMatchObject([{ term: 'darn' }]);
});

test('a server that runs ahead is not read until the gateway catches up', async () => {
  const { send, replies, events } = await openAs('server');
  for (let id = 0; id < 1500; id++) send({ type: 'moderate', id, text: 'hi' });
  expect(events).toEqual(['pause']);
  expect((await replies(1500)).every(({ type }) => type === 'verdict')).toBe(true);
  expect(events).toEqual(['pause', 'resume']);
});

test('a player who floods is not read until the next second', async () => {
  const { connection, send, events } = await openAs('player');
  for (let count = 0; count < 400; count++) send({ type: 'ping' });
  expect(events).toEqual(['pause']);
  connection.tick(Date.now());
  expect(events).toEqual(['pause', 'resume']);
});

test('finishing answers what was taken, refuses the rest, and then closes', async () => {
  const { connection, send, replies, events } = await openAs('server');
  send({ type: 'publish', id: 1, room: 'a', text: 'taken' });
  connection.finish('restarting');
  send({ type: 'publish', id: 2, room: 'a', text: 'late' });
  expect(await replies(2)).toMatchObject([{ type: 'verdict' }, { code: 'unavailable' }]);
  expect(events).toEqual(['deliver taken', 'close restarting']);
});

test('a message still reaches its room when its sender has gone, and the connection is then forgotten', async () => {
  const { connection, connections, send, replies, events } = await openAs('server');
  send({ type: 'join', room: 'a' });
  await replies(1);
  send({ type: 'publish', room: 'a', text: 'bye' });
  send({ type: 'join', room: 'b' });
  connection.closed();
  await expect.poll(() => connections.size).toBe(0);
  expect(events).toEqual(['leave a', 'deliver bye']);
});

test('a fresh token keeps the connection, and takes away the rooms that it lacks', async () => {
  const { send, replies, events } = await openAs('player');
  send({ type: 'join', room: 'lobby' });
  send({ type: 'join', room: 'guild' });
  await replies(2);
  send({ type: 'auth', id: 1, token: await tokenFor('server') });
  send({ type: 'auth', id: 2, token: await tokenFor('player', { rooms: ['lobby'] }) });
  expect((await replies(4)).slice(2)).toMatchObject([
    { id: 1, code: 'forbidden' },
    { id: 2, type: 'ready' },
  ]);
  expect(events.filter((event) => /^(leave|close)/.test(event))).toEqual(['leave guild']);
});
