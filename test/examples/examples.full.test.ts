import { once } from 'node:events';
import { io } from 'socket.io-client';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { casesOf, decide, openClient, useGateway } from '../client/setup.ts';
import { runExample } from './run.ts';

const gateway = useGateway();

test('the game server shows masked chat to its match, and carries out decisions', async () => {
  const { address } = await runExample('game-server.js', gateway);
  const [ann, bo, cy, stranger] = await Promise.all(
    ['name=ann&match=m1', 'name=bo&match=m1', 'name=cy&match=m1', 'name=di&match=m2'].map(async (query) => {
      const socket = new WebSocket(`${address}/?${query}`);
      const events = [];
      socket.on('message', (data) => events.push(JSON.parse(`${data}`))).on('error', () => {});
      await once(socket, 'open');
      return { events, say: (text: string) => socket.send(text) };
    }),
  );
  const next = async (player, event: object) => {
    await expect.poll(() => player.events.length).toBeGreaterThan(0);
    expect(player.events[0]).toMatchObject(event);
    return player.events.shift();
  };

  ann.say('darn you');
  const rude = await next(bo, { type: 'chat', user: 'ann', text: '**** you' });
  await decide(gateway, 'ann', 'remove');
  await next(bo, { type: 'retract', messageId: rude.messageId });

  bo.say('holdme tight');
  await next(bo, { type: 'refused', reason: 'hold' });
  await decide(gateway, 'bo', 'dismiss');
  await next(bo, { type: 'chat', user: 'bo', text: 'holdme tight' });

  cy.say('darn my socks');
  const { messageId } = await next(bo, { text: '**** my socks' });
  await decide(gateway, 'cy', 'dismiss');
  await next(bo, { type: 'restore', messageId, text: 'darn my socks' });

  stranger.say('anyone?');
  await next(stranger, { text: 'anyone?' });
});

test('the Socket.IO chat masks and refuses', async () => {
  const { address } = await runExample('socket-io-chat.js', gateway);
  const socket = io(address, { auth: { name: 'eve' } });
  onTestFinished(() => void socket.close());
  const events = [];
  socket.onAny((...event) => events.push(event));
  socket.emit('chat', { text: 'blockme' }).emit('chat', { text: 'oh darn' });
  await expect
    .poll(() => events)
    .toMatchObject([
      ['refused', { code: 'blocked' }],
      ['chat', { name: 'eve', text: 'oh ****' }],
    ]);
});

test('the review bot decides the clear cases, passes on the others, and stops when told', async () => {
  const rules = [
    { term: 'drat', severity: 1 },
    { term: 'vile', severity: 3 },
  ];
  await gateway.push('grades', { rules });
  const bot = await runExample('review-bot.js', gateway);
  const client = await openClient(gateway);
  await client.subscribe('decisions');
  await client.join('pit');
  for (const [user, text] of Object.entries({ mild: 'drat', severe: 'vile', unclear: 'darn' }))
    await client.publish('pit', text, { user });

  const decided = () => client.seen.decision.map(({ user, decision, by }) => `${user} ${decision} ${by}`).sort();
  await expect.poll(decided).toEqual(['mild confirm bot', 'severe remove bot']);
  expect(client.seen.retract).toMatchObject([{ messageId: client.seen.message[1].messageId }]);
  await expect.poll(() => client.moderate('hi', { user: 'severe' }).catch(({ code }) => code)).toBe('muted');
  await expect.poll(() => casesOf(gateway, 'unclear')).toMatchObject([{ escalated: 'Depends on the context' }]);
  expect(await bot.stop()).toBe(0);
});
