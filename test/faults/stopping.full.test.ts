import { beforeAll, describe, expect, test } from 'vitest';
import { CLOSE_CODES } from '../../shared/protocol/frames.ts';
import { connectWs, TRANSPORTS } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { keeper, startFleet, timeout } from './fleet.ts';
import { readCases, until } from './traffic.ts';

describe('SIGTERM under traffic', { timeout }, () => {
  const keep = keeper();
  let redis;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startRedis());
    fleet = await keep(startFleet([{ redisUrl: redis.url, drainDelay: '3s' }]));
  }, timeout);

  test('it stops being ready, serves on, answers what it took, ships it, and says to come back', async () => {
    const [gateway] = fleet.gateways;
    const token = await tokenFor('server');
    const clients = await Promise.all(TRANSPORTS.map(({ connect }) => connect(gateway, token)));
    const acknowledged = [];
    // Each keeps twenty hits on their way to the last moment.
    for (const [index, client] of clients.entries()) {
      let sent = 0;
      const next = async () => {
        const text = `darn ${index} ${sent++}`;
        const reply = await client.request({ type: 'moderate', room: 'last', text }).catch(() => {});
        if (reply?.type !== 'verdict') return;
        acknowledged.push(text);
        setTimeout(next, 100);
      };
      for (let count = 0; count < 20; count++) void next();
    }

    const stopped = gateway.stop();
    await until('it is not ready', async () => (await gateway.call('GET', '/readyz')).status === 503);
    const beforeTheEnd = acknowledged.length;
    expect(await stopped).toBe(0);
    for (const { closed } of clients) expect(await closed).toMatchObject({ code: CLOSE_CODES.restarting });
    expect(acknowledged.length).toBeGreaterThan(beforeTheEnd);

    // Read through a gateway with another data folder: the journal was shipped before the exit.
    const other = await gateway.startAgain({ port: 0, dataDir: `${gateway.dataDir}-other` });
    const cases = await readCases(other.url, await tokenFor('moderator'), 'last').finally(other.kill);
    expect(cases.map(({ text }) => text).sort()).toEqual(acknowledged.sort());

    await fleet.startAgain(0, { drainDelay: undefined, shutdownTimeout: '4s' });
    await fleet.verify({ refusals: ['unavailable'] });
  });

  test('it keeps its deadline with Redis frozen and a client that never answers, and loses no hit', async () => {
    const [gateway] = fleet.gateways;
    const deaf = await connectWs(gateway, await tokenFor('server'));
    deaf.socket.pause();
    redis.freeze();
    await fleet.traffic.flows();
    await gateway.stop();
    deaf.close();
    const [stopping, last] = [gateway.logs.find(({ msg }) => msg === 'Stopping'), gateway.logs.at(-1)];
    expect(last.time - stopping.time).toBeLessThan(4000 + 3000);

    redis.thaw();
    await fleet.startAgain(0);
    await fleet.verify({ refusals: ['unavailable'] });
  });
});
