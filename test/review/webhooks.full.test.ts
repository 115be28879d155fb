import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../harness/gateway.ts';
import { startProxy } from '../harness/proxy.ts';
import { startRedis } from '../harness/redis.ts';

test("webhooks go on after the worker's connections die silently", { timeout: 120_000 }, async () => {
  const posts = [];
  const receiver = createServer(async (request, response) => {
    posts.push(JSON.parse(await text(request)).data.text);
    response.end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void receiver.close());
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const proxy = await startProxy(redis.port);
  onTestFinished(proxy.stop);
  const gateway = await startGateway({
    redisUrl: `redis://127.0.0.1:${proxy.port}`,
    webhookUrl: `http://127.0.0.1:${receiver.address().port}`,
    webhookSecret: `whsec_${Buffer.alloc(32, 7).toString('base64')}`,
  });
  onTestFinished(gateway.kill);
  await gateway.push('chat', { rules: ['darn'] });

  async function decide(words) {
    await gateway.call('POST', '/v1/moderate', { text: words });
    const sweep = async () => {
      await gateway.call('POST', '/v1/cases/decisions', { text: words, decision: 'confirm' });
      return posts;
    };
    await expect.poll(sweep, { timeout: 90_000, interval: 250 }).toContain(words);
  }
  await decide('darn before');
  proxy.swallow();
  proxy.admit();
  await decide('darn after');
  await expect.poll(gateway.output).toContain('The webhook worker takes no jobs');
});
