import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { KEYS } from '../../shared/queue/keys.ts';
import { moderate, ownFleet, shipped } from './fleet.ts';
import { incidentModerator, publish, raidOf, sentence } from './incidents.ts';

/** Starts a receiver of webhooks, which answers with the given statuses first. */
async function startReceiver(statuses: number[] = []) {
  const posts = [];
  const server = createServer(async (request, response) => {
    const status = statuses.shift() ?? 204;
    const body = await json(request);
    if (status === 204) posts.push(body);
    response.writeHead(status).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { posts, url: `http://127.0.0.1:${server.address().port}/hook` };
}

test('a decision or an undo whose gateway is killed halfway is finished by another, once', async () => {
  const COUNT = 3000;
  const { gateways, redis } = await ownFleet({}, { size: 3 });
  const mia = incidentModerator(gateways[2]);
  const raid = raidOf(`darn ${sentence()}`, COUNT, 'lobby');
  for (let from = 0; from < COUNT; from += 500) await moderate(gateways[2], raid.slice(from, from + 500));
  await shipped(gateways[2]);

  /** Kills a gateway as soon as its request has changed some cases, and checks that it had not changed all. */
  async function killDuring(gateway, path, body) {
    const waiting = async () => (await redis.zcard(`${KEYS.room}lobby`)) % COUNT;
    const request = incidentModerator(gateway)
      .call('POST', path, body)
      .catch(() => 'cut off');
    await vi.waitUntil(waiting, { interval: 1, timeout: 20_000 });
    await gateway.kill();
    expect(await request).toBe('cut off');
    expect(await waiting()).toBeGreaterThan(0);
    await expect.poll(() => redis.zcard(KEYS.unfinished)).toBe(0);
  }
  async function state() {
    const log = (await gateways[2].call('GET', '/v1/audit/export')).body;
    const entries = (type) => log.split(`"type":"${type}"`).length - 1;
    return {
      waiting: (await mia.get('/v1/cases/summary')).waiting,
      incidents: (await mia.incidents()).map(({ cases, users }) => [cases, users]),
      bans: (await mia.get('/v1/sanctions')).total,
      upheld: (await mia.get('/v1/terms', { sort: 'hits' })).terms[0].upheld,
      entries: ['decision', 'sanction', 'undo', 'lift'].map(entries),
    };
  }

  const { incident, lease } = await mia.claimIn('lobby');
  const decision = { lease, decision: 'remove', sanction: { kind: 'ban', duration: '1h' } };
  await killDuring(gateways[0], `/v1/incidents/${incident.id}/decision`, decision);
  expect(await state()).toEqual({
    waiting: 0,
    incidents: [],
    bans: COUNT,
    upheld: COUNT,
    entries: [COUNT, COUNT, 0, 0],
  });

  const [{ undo }] = (await mia.get('/v1/undo')).decisions;
  await killDuring(gateways[1], '/v1/undo', { undo });
  const entries = Array(4).fill(COUNT);
  expect(await state()).toEqual({ waiting: COUNT, incidents: [[COUNT, COUNT]], bans: 0, upheld: 0, entries });
  expect((await mia.undo({ undo })).status).toBe(409);
});

test('an alert is posted once by the fleet, tried again if it fails, and pings nobody', async () => {
  const { posts, url } = await startReceiver([500]);
  const { gateways } = await ownFleet({ alertUrl: url }, { size: 2 });
  const text = `vile @everyone <@123> <!channel> \`\n# [a](https://evil.example.com) ${sentence()}`;
  await publish(gateways[0], [{ user: 'ann', room: 'lobby', text: 'vile' }, ...raidOf(text, 9, '@here')]);
  await expect.poll(() => posts).toHaveLength(1);
  const [{ content, ...rest }] = posts;
  expect(rest).toEqual({ text: content, unfurl_links: false, allowed_mentions: { parse: [] }, flags: 4 });
  expect(content).toMatch(
    /^hushgate needs a moderator\.\nA wave of 9 messages from 9 senders in `＠here`: `\*{4} [^`\n]+`$/,
  );
  expect(content).not.toMatch(/[@<>]|:\/\/|example\.com/);
});

test('a held message is announced before it times out, and waits while its incident is claimed', async () => {
  const [alerts, hooks] = [await startReceiver(), await startReceiver()];
  const webhook = { webhookUrl: hooks.url, webhookSecret: Buffer.alloc(32).toString('base64'), webhookUndos: true };
  const [gateway] = (await ownFleet({ alertUrl: alerts.url, holdTimeout: '5s', ...webhook })).gateways;
  const mia = incidentModerator(gateway);
  await publish(
    gateway,
    ['claimed', 'left'].map((name) => ({ user: name, room: name, text: 'scam' })),
  );
  const claim = await mia.claimIn('claimed');
  await expect.poll(() => mia.list({ room: 'left' })).toEqual([]);
  expect(alerts.posts).toMatchObject([{ text: expect.stringContaining('2 held messages will time out soon') }]);
  await mia.undo(await mia.resolve(claim, 'dismiss'));
  await expect
    .poll(() => hooks.posts.map(({ type, data }) => `${type} ${data.room} ${data.by}`).sort())
    .toEqual(['case.decided claimed mia', 'case.decided left hold-timeout', 'case.undone claimed mia']);
});

test('a bot leaves an appeal, and a report that it does not decide, to the moderators', async () => {
  const fleet = await ownFleet();
  const [gateway] = fleet.gateways;
  fleet.work(async ({ data }) => (data.kind === 'appeal' ? { decision: 'dismiss' } : undefined));
  await gateway.call('PUT', '/v1/sanctions/ann', { kind: 'ban', duration: '1h' });
  await gateway.call('POST', '/v1/appeals', { user: 'ann', text: 'sorry' });
  await gateway.call('POST', '/v1/reports', { reporter: 'bo', room: 'lobby', messageId: 'm', user: 'cy', text: 'hi' });
  const mia = incidentModerator(gateway);
  await expect.poll(async () => (await mia.list()).filter(({ escalated }) => escalated)).toHaveLength(2);
  expect((await mia.incidents()).map(({ kind }) => kind)).toEqual(['report', 'appeal']);
});

test('the commands show the inbox, ask before a bulk decision, and undo it', async () => {
  const [gateway] = (await ownFleet()).gateways;
  const raid = raidOf(`darn \x1b[2J${sentence()}`, 6, 'lobby');
  await publish(gateway, raid);
  async function run(...args) {
    const { code, stdout, stderr } = await gateway.command(['review', ...args]);
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).not.toContain('\x1b');
    return stdout;
  }
  const [, id] = /^(\w+) +wave ! +6 +6 +raider/m.exec(await run('inbox'));
  expect(await run('incident', id)).toContain('wave, 6 cases from 6 senders, in lobby (6)');
  const resolve = ['resolve', id, 'remove', '--ban', '1d', '--except', raid[0].user];
  expect(await run(...resolve)).toContain('This would remove 5 cases from 5 senders');
  expect(await run(...resolve, '--yes')).toContain('Decided 5 cases: remove.\nSanctioned 5 senders.');
  expect(await run('undo')).toBe('Undone: reopened 5 cases and lifted 5 sanctions.\n');
  expect(await run('decide-all', 'confirm', '--room-glob', 'lob*', '--yes')).toContain('Decided 6 cases');
  expect(await run('inbox')).toBe('Nothing needs a moderator.\n');
});
