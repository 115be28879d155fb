import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'bullmq';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

let redis;
let east;
let west;
beforeAll(async () => {
  redis = await startRedis();
  [east, west] = await Promise.all(
    [1, 2].map((threads) => startGateway({ redisUrl: redis.url, builtin: 'en,zh', threads })),
  );
});
afterAll(async () => {
  await Promise.all([east?.stop(), west?.stop()]);
  await redis?.stop();
});

async function playersIn(room) {
  const onEast = await connectWs(east, await tokenFor('player', { sub: 'player-1' }));
  const onWest = await connectSocketIo(west, await tokenFor('player', { sub: 'player-2' }));
  for (const player of [onEast, onWest]) {
    onTestFinished(player.close);
    await player.request({ type: 'join', room });
  }
  return [onEast, onWest];
}

test("a player's message reaches the other gateway masked, and its case reaches a plain BullMQ worker", async () => {
  const [onEast, onWest] = await playersIn('lobby');
  const { messageId, revision } = await onEast.request({ type: 'publish', room: 'lobby', text: 'oh shit, 傻逼' });
  expect(await onWest.nextPush()).toMatchObject({
    type: 'message',
    messageId,
    room: 'lobby',
    user: 'player-1',
    text: 'oh ****, **',
  });

  const jobs = [];
  const worker = new Worker('review', async (job) => void jobs.push(job.data), {
    prefix: '{hushgate}',
    connection: { host: '127.0.0.1', port: redis.port },
  });
  onTestFinished(() => worker.close());
  await expect
    .poll(() => jobs)
    .toMatchObject([
      {
        schema: 1,
        messageId,
        user: 'player-1',
        room: 'lobby',
        text: 'oh shit, 傻逼',
        masked: 'oh ****, **',
        action: 'mask',
        revision,
        at: expect.any(Number),
      },
    ]);
  expect(new Set(jobs[0].hits.map((hit) => hit.dictionary))).toEqual(new Set(['en', 'zh']));
});

test('a dictionary pushed to one gateway takes effect on the other', async () => {
  const [onEast, onWest] = await playersIn('market');
  expect(await onWest.request({ type: 'publish', room: 'market', text: 'cheap turnips' })).toMatchObject({
    action: 'allow',
  });

  const file = join(temporaryFolder(), 'vegetables.txt');
  await writeFile(file, 'turnips\n萝卜\n');
  expect(await east.command(['dict', 'push', 'vegetables', file])).toMatchObject({ code: 0 });

  await onWest.request({ type: 'publish', room: 'market', text: 'cheap turnips 萝卜' });
  expect([await onEast.nextPush(), await onEast.nextPush()]).toMatchObject([
    { text: 'cheap turnips' },
    { text: 'cheap ******* **' },
  ]);
});

test("one sender's messages reach the other gateway in order, once each, even when sent again through it", async () => {
  const [, onWest] = await playersIn('long');
  const servers = await Promise.all([east, west].map(async (gateway) => connectWs(gateway, await tokenFor('server'))));
  const texts = Array.from({ length: 2000 }, (_, n) => `line\n${n}`);
  for (const server of servers) {
    await Promise.all(
      texts.map((text) =>
        server.request({ type: 'publish', room: 'long', user: 'u', text, messageId: text.replace('\n', '-') }),
      ),
    );
    await expect.poll(() => onWest.pushes.length).toBe(2000);
    server.close();
  }
  await onWest.request({ type: 'ping' });
  expect(onWest.pushes.map(({ text }) => text)).toEqual(texts);
});
