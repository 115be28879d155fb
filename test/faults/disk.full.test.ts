/** Root ignores permissions and only root may mount, so these faults use neither. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { forbid, keeper, metricOf, startFleet, timeout, untilLogged, untilMasked } from './fleet.ts';
import { until } from './traffic.ts';

function segmentsOf({ dataDir }) {
  const folder = join(dataDir, 'journal');
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
}

/** Hits are refused, with the reason, and clean messages go on. */
async function expectRefusals({ gateways: [gateway], ledger: { totals } }, reason) {
  await untilLogged(gateway, /Refusing messages with hits/);
  // Longer than any room that may be left.
  const hit = await gateway.call('POST', '/v1/moderate', { text: `darn ${'la '.repeat(3000)}` });
  expect(hit).toMatchObject({ status: 503, body: { error: { message: expect.stringMatching(reason) } } });
  const { verdicts } = totals;
  await until('clean messages go on', () => totals.verdicts > verdicts + 20 && totals.refusals.unavailable > 5);
}

describe('under traffic', { timeout }, () => {
  const keep = keeper();
  let redis;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startRedis());
    fleet = await keep(startFleet([{ redisUrl: redis.url }]));
  }, timeout);

  async function restartWith(changes = {}) {
    await fleet.gateways[0].kill();
    return fleet.startAgain(0, changes);
  }

  test('a torn or damaged journal costs only the lines that are touched', async () => {
    const within = (length) => Math.floor(length * fleet.random());
    await redis.stop();
    await fleet.gateways[0].call('POST', '/v1/moderate', { room: 'lobby', text: 'darn, this line will rot' });
    await fleet.traffic.flows();
    await fleet.gateways[0].kill();

    // Nobody vouches for that line: if it made a case, the checker would call it unfounded.
    const file = segmentsOf(fleet.gateways[0]).findLast((each) => readFileSync(each).includes('will rot'));
    const bytes = readFileSync(file);
    bytes[bytes.indexOf('will rot') + within(8)] ^= 1 << within(4);
    const line = bytes.subarray(0, bytes.indexOf('\n'));
    const noise = Buffer.from(Array.from({ length: 2000 }, () => within(256)));
    writeFileSync(file, bytes);
    appendFileSync(file, Buffer.concat([noise, Buffer.alloc(4096), line.subarray(0, 1 + within(line.length - 1))]));

    await redis.start();
    await untilLogged(await fleet.startAgain(0), /Skipped torn or damaged journal lines/);
    await fleet.verify();
  });

  test.runIf(process.platform === 'linux')('the disk fills up in the middle of a write', async () => {
    const [gateway] = fleet.gateways;
    // The kernel writes up to this size of a file, and fails the rest as it does on a full disk.
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${gateway.pid}`, `--fsize=${bytes}:`]);
    await redis.stop();
    limitFiles(statSync(segmentsOf(gateway).at(-1)).size + 5000);
    await untilLogged(gateway, /Refusing messages with hits/);
    limitFiles(20);
    await expectRefusals(fleet, /journal cannot be written \(EFBIG\)/);

    await redis.start();
    await forbid(gateway, 'drat');
    await untilMasked([gateway], 'drat');
    await untilLogged(gateway, /Cannot cache the dictionaries/);
    limitFiles('unlimited');
    await fleet.traffic.flows();
    await untilMasked([await restartWith()], 'drat');
    await fleet.verify({ refusals: ['unavailable'] });
  });

  test('the data folder cannot be written', async () => {
    // The open file can still be written. This soon makes the journal need another.
    await restartWith({ journalReplay: '1s' });
    const { dataDir } = fleet.gateways[0];
    await until('a file stands in its place', () => {
      renameSync(dataDir, join(temporaryFolder(), 'moved'));
      // The gateway may be quicker, and make the folder anew.
      return writeFile(dataDir, '').then(
        () => true,
        () => false,
      );
    });
    await expectRefusals(fleet, /journal cannot be written \(ENOTDIR\)/);
    await expect(fleet.gateways[0].startAgain({ port: 0 })).rejects.toThrow(/the data folder .* cannot be used/);

    rmSync(dataDir);
    await fleet.verify({ refusals: ['unavailable'] });
  });

  test('the journal reaches its limit while Redis is away', async () => {
    const limit = 32 * 1024;
    await restartWith({ maxJournalBytes: limit });
    const [gateway] = fleet.gateways;
    await redis.stop();
    await expectRefusals(fleet, /HUSHGATE_MAX_JOURNAL_BYTES/);
    expect(await metricOf(gateway, 'hushgate_journal_bytes')).toBeGreaterThan(limit / 2);
    const sizes = segmentsOf(gateway).map((file) => statSync(file, { throwIfNoEntry: false })?.size ?? 0);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(limit);
    await redis.start();
    await fleet.verify({ refusals: ['unavailable'] });
  });

  test('a gateway is killed with a backlog while Redis is away, and twice more once it is back', async () => {
    await restartWith({ maxJournalBytes: undefined, journalReplay: undefined });
    const [server] = fleet.chatters;
    await redis.stop();
    await until('there is a backlog', () => {
      while (server.say('mask'));
      return fleet.ledger.totals.hits > 3000;
    });
    await restartWith();
    await fleet.traffic.flows();
    await redis.start();
    for (let kills = 0; kills < 2; kills++) {
      const goal = fleet.ledger.totals.verdicts + 40 * fleet.random();
      await until('the moment has come', () => fleet.ledger.totals.verdicts > goal);
      await restartWith();
    }
    await fleet.verify();
  });
});
