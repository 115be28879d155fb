import { Client } from 'colyseus.js';
import { expect, test } from 'vitest';
import { decide, useGateway } from '../client/setup.ts';
import { runExample } from '../examples/run.ts';

const gateway = useGateway();

test('the Colyseus example masks chat, refuses names, and carries out removals and bans', async () => {
  const { address } = await runExample('colyseus-room.js', gateway);
  const join = (name) => new Client(address).joinOrCreate('match', { name });
  const [ann, bob] = [await join('ann'), await join('bob')];
  const [annGot, bobGot] = [ann, bob].map((player) => {
    const got = [];
    player.onMessage('*', (type, message) => got.push([type, message]));
    player.onLeave(() => got.push(['left']));
    return got;
  });
  await expect(join('BigDarnPlayer')).rejects.toThrow('Please choose another name.');

  for (const text of ['darn you', 'hello']) ann.send('chat', text);
  await expect.poll(() => bobGot.map(([, { text }]) => text)).toEqual(['**** you', 'hello']);
  await decide(gateway, 'ann', 'remove');
  await expect.poll(() => bobGot.at(-1)).toEqual(['retract', { messageId: bobGot[0][1].messageId }]);

  ann.send('chat', 'blockme');
  await expect.poll(() => annGot.at(-1)).toEqual(['refused', 'block']);
  await gateway.call('PUT', '/v1/sanctions/ann', { kind: 'ban', duration: '1h' });
  await expect.poll(() => annGot.at(-1)).toEqual(['left']);
  await bob.leave();
});
