/** The release knows no `model` rule, but shares the store in which one is kept. */
import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { learnedRule, REWORDED } from '../learning/messages.ts';
import { buildRelease, hasHistory } from './release.ts';

test.skipIf(!hasHistory)(
  'the release ignores a model, and runs the rules beside it',
  { timeout: 300_000 },
  async () => {
    const { main } = await buildRelease();
    const redis = await startRedis();
    const gateways = await Promise.all([{ main }, {}].map((options) => startGateway({ redisUrl: redis.url }, options)));
    onTestFinished(async () => {
      await Promise.all(gateways.map((gateway) => gateway.kill()));
      await redis.stop();
    });
    const [released, current] = gateways;
    const actionsOn = (text) =>
      Promise.all(gateways.map(async (gateway) => (await gateway.call('POST', '/v1/moderate', { text })).body.action));
    const edit = async (gateway, patch) =>
      expect((await gateway.call('PATCH', '/v1/dictionaries/chat?wait=true', patch)).body.live).toBe(true);
    const rule = learnedRule();

    await current.push('chat', { rules: [rule, 'darn'] });
    await edit(released, { add: ['heck'] });
    expect(await actionsOn(REWORDED)).toEqual(['allow', 'flag']);
    expect(await actionsOn('darn')).toEqual(['mask', 'mask']);

    await edit(current, { add: [{ ...rule, action: 'block' }] });
    expect(await actionsOn(REWORDED)).toEqual(['allow', 'block']);

    await edit(current, { remove: [rule] });
    expect(await actionsOn(REWORDED)).toEqual(['allow', 'allow']);
    expect(await actionsOn('heck')).toEqual(['mask', 'mask']);
  },
);
