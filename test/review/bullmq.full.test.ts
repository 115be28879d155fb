/** Plain BullMQ on our queue: its own jobs as the yardstick, and its workers as bots. */
import { readFileSync } from 'node:fs';
import { Queue, QueueEvents } from 'bullmq';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { connect, moderate, moderator, numbered, pushesOf, shipped, startFleet, textsOf, unique } from './fleet.ts';

let fleet, gateway, mia, room, user;

beforeAll(async () => {
  fleet = await startFleet();
  [gateway] = fleet.gateways;
  mia = moderator(gateway);
});
afterAll(() => fleet.stop());
beforeEach(async () => {
  [room, user] = [unique('room'), unique('user')];
  await fleet.queue.obliterate({ force: true });
  // BullMQ leaves the jobs that are reserved for moderators.
  const reserved = await fleet.redis.zrange(fleet.queue.toKey('waiting-children'), 0, -1);
  const keys = [...reserved.flatMap((id) => [id, `${id}:lock`]), 'waiting-children'].map((name) =>
    fleet.queue.toKey(name),
  );
  await fleet.redis.del(...keys, '{hushgate}:cases:1:escalated', '{hushgate}:cases:2:claimed');
});

const send = (...messages) => moderate(gateway, messages, { user, room }).then(() => shipped(gateway));
const decided = () => mia.list({ state: 'decided', user });

test('the package asks for exactly the version of BullMQ that these tests run against', () => {
  const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  expect(manifestOf('.').dependencies.bullmq).toBe(manifestOf('node_modules/bullmq').version);
});

test('jobs, their order and their events are those that addBulk makes', async () => {
  await send('meh 1', 'darn 2', 'doxx 3', 'darn 4', 'scam 5');
  const ours = (await fleet.queue.getPrioritized()).sort((x, y) => x.data.text.at(-1) - y.data.text.at(-1));
  const yardstick = new Queue('yardstick', { connection: fleet.redis, prefix: '{hushgate}' });
  onTestFinished(() => yardstick.close());
  await yardstick.addBulk(
    ours.map(({ id, data }, index) => ({
      name: 'case',
      data,
      opts: {
        jobId: id,
        timestamp: data.at,
        priority: [6, 5, 1, 5, 3][index],
        removeOnComplete: false,
        removeOnFail: false,
      },
    })),
  );

  async function contentsOf(queue) {
    const jobs = [];
    for (const id of await fleet.redis.zrange(queue.toKey('prioritized'), 0, -1)) {
      // BullMQ repeats two fields in the options, and never reads them there. The other three are our own.
      const { extra, score, incident, opts, ...fields } = await fleet.redis.hgetall(queue.toKey(id));
      const { jobId, timestamp, ...options } = JSON.parse(opts);
      jobs.push({ id, fields, options });
    }
    return {
      jobs,
      counts: await queue.getJobCounts(),
      perPriority: await queue.getCountsPerPriority([1, 2, 3, 4, 5, 6]),
      events: (await fleet.redis.xrange(queue.toKey('events'), '-', '+')).map(([, fields]) => fields),
      marker: await fleet.redis.zrange(queue.toKey('marker'), 0, -1, 'WITHSCORES'),
    };
  }
  expect(ours).toHaveLength(5);
  expect(await contentsOf(fleet.queue)).toEqual(await contentsOf(yardstick));
});

test('an idle worker is woken, and gets each case once, in order', async () => {
  const seen = [];
  const worker = fleet.work(async (job) => void seen.push(job.data.text), { drainDelay: 3600 });
  await new Promise((resolve) => worker.once('drained', resolve));
  await send('meh', ...numbered('darn', 200));
  await expect.poll(decided).toHaveLength(201);
  expect(seen).toEqual([...numbered('darn', 200), 'meh']);
  expect((await decided()).filter(({ outcome }) => outcome)).toEqual([]);
  expect(await mia.get('/v1/cases/summary')).toMatchObject({ waiting: 0, claimed: 0 });
});

test("a worker's decision is carried out, even if the worker keeps no finished jobs; a retry then makes no case", async () => {
  const member = await connect(gateway, room);
  let runs = 0;
  const judge = async ({ data }) => {
    runs++;
    return data.action === 'hold'
      ? { decision: 'dismiss' }
      : { decision: 'remove', note: 'sure', sanction: { kind: 'ban', duration: '1h' } };
  };
  fleet.work(judge, { name: 'judge', removeOnComplete: { count: 0 } });
  const frames = [
    { text: 'scam', user },
    { text: 'darn', user: `${user} 2` },
  ].map((each) => ({ type: 'publish', room, messageId: each.text, ...each }));
  for (const frame of frames) await member.request(frame);
  await expect.poll(() => member.pushes.length).toBe(3);
  expect((await mia.get('/v1/audit', { user: `${user} 2` })).entries).toMatchObject([
    { type: 'sanction', kind: 'ban', by: 'judge' },
    { decision: 'remove', by: 'judge', source: 'worker', note: 'sure' },
  ]);

  await member.request(frames[0]);
  await shipped(gateway);
  await fleet.queue.clean(0, 0, 'completed');
  expect(await fleet.queue.getCompletedCount()).toBe(0);
  await member.request(frames[0]);
  await shipped(gateway);
  expect([runs, await fleet.queue.getJobCountByTypes('prioritized', 'active', 'completed')]).toEqual([2, 0]);
  const pushes = await pushesOf(gateway, member);
  expect(pushes.map(({ type, messageId }) => `${type} ${messageId}`).sort()).toEqual([
    'message darn',
    'message scam',
    'retract darn',
  ]);
});

test('what a worker cannot decide goes to the moderators, and not back to the worker', async () => {
  const answers = {
    'scam 1': () => undefined,
    'darn 2': () => ({ decision: 'escalate', note: 'unsure' }),
    'darn 3': () => ({ decision: 'burn' }),
    'darn 4': () => Promise.reject(new Error('model down')),
  };
  const seen = [];
  fleet.work(async ({ data }) => seen.push(data.text) && answers[data.text]());
  await send(...Object.keys(answers));
  await expect
    .poll(async () => (await mia.list()).map(({ escalated }) => escalated))
    .toEqual([
      'worker returned no decision',
      'unsure',
      expect.stringMatching(/^worker returned a wrong "decision"/),
      'a worker failed: model down',
    ]);
  expect(await mia.get('/v1/cases/summary')).toMatchObject({ waiting: 4, held: 1 });
  await mia.claim({ leaseMs: 100 });
  await expect.poll(() => mia.list()).toHaveLength(4);
  expect((await mia.decide(await mia.claim(), 'confirm', { also: 'user' })).body.decided).toBe(4);
  expect(seen).toEqual(Object.keys(answers));
});

test('a case whose workers keep dying comes back each time, never failed', async () => {
  await send('darn');
  const worker = fleet.work(null, { autorun: false, lockDuration: 50, stalledInterval: 20 });
  await worker.startStalledCheckTimer();
  for (let round = 0; round < 4; round++) {
    const job = await worker.getNextJob(`token ${round}`, { block: false });
    expect([job.data.text, job.deferredFailure]).toEqual(['darn', undefined]);
    await expect.poll(() => fleet.queue.getPrioritizedCount()).toBe(1);
  }
});

test("a worker leaves a moderator's case alone, and QueueEvents hears the decision", async () => {
  const events = new QueueEvents('review', { connection: fleet.redis, prefix: '{hushgate}', lastEventId: '0' });
  onTestFinished(() => events.close());
  const heard = [];
  events.on('completed', ({ returnvalue }) => heard.push(returnvalue));
  await send('darn 1', 'darn 2');
  const claim = await mia.claim();
  fleet.work(async () => ({ decision: 'confirm' }), { stalledInterval: 20 });
  await expect.poll(async () => textsOf(await decided())).toEqual(['darn 2']);
  expect((await mia.decide(claim, 'remove', { note: 'no' })).status).toBe(200);
  await expect.poll(() => heard).toEqual([{ decision: 'confirm' }, { decision: 'remove', note: 'no' }]);

  const job = await fleet.queue.getJob(claim.case.id);
  expect([await job.getState(), job.returnvalue]).toEqual(['completed', { decision: 'remove', note: 'no' }]);
  await job.retry('completed');
  await expect.poll(decided).toHaveLength(2);
  // The half millisecond marks the job as closed, and not as a worker's new result.
  await expect.poll(() => fleet.redis.zscore('{hushgate}:review:completed', job.id)).toMatch(/^\d{13}\.5$/);
  expect((await mia.get('/v1/audit', { user })).entries).toHaveLength(2);
});

test('jobs that are no cases, and cases removed through BullMQ, hold nobody up', async () => {
  await fleet.queue.add('other', { not: 'a case' }, { priority: 1 });
  await send('darn 1', 'darn 2', 'darn 3');
  await fleet.queue.remove((await mia.list())[0].id);
  expect((await mia.claim({ room })).case.text).toBe('darn 2');
  expect((await mia.claim()).case.text).toBe('darn 3');
  expect((await mia.get(`/v1/users/${user}`)).counts.open).toBe(2);
});

test('a decided case that a dashboard retries stays decided, even with no worker running', async () => {
  await send('darn');
  const claim = await mia.claim();
  await mia.decide(claim, 'confirm');
  const retry = async () => (await fleet.queue.getJob(claim.case.id)).retry('completed');
  await retry();
  await expect.poll(() => mia.get('/v1/cases/summary')).toMatchObject({ waiting: 0, decided: 1 });
  await retry();
  expect((await mia.call('POST', '/v1/cases/claim')).status).toBe(204);
});

test('clean() keeps a case until it is as old as asked', async () => {
  await send('darn');
  await mia.decide(await mia.claim(), 'confirm');
  expect(await fleet.queue.clean(7 * 86_400_000, 100, 'completed')).toEqual([]);
  expect(await fleet.queue.clean(0, 100, 'completed')).toHaveLength(1);
});

test('BullMQ knows an escalated case and a claimed one, and neither counts against its global concurrency', async () => {
  await send('darn 1', 'darn 2', 'darn 3');
  const claim = await mia.claim();
  await fleet.queue.setGlobalConcurrency(1);
  fleet.work(async () => ({ decision: 'escalate' }));
  await expect.poll(async () => (await mia.list()).filter(({ escalated }) => escalated)).toHaveLength(2);
  expect(await fleet.queue.removeOrphanedJobs()).toBe(0);
  const ids = [claim.case, ...(await mia.list())].map(({ id }) => id);
  expect(await Promise.all(ids.map((id) => fleet.queue.getJobState(id)))).toEqual(Array(3).fill('waiting-children'));
  expect(await mia.get('/v1/cases/summary')).toMatchObject({ waiting: 2, claimed: 1 });
  expect((await mia.decide(claim, 'confirm', { also: 'user' })).body.decided).toBe(3);
  expect(await fleet.queue.getJobCounts('waiting-children', 'completed')).toMatchObject({
    'waiting-children': 0,
    completed: 3,
  });
});

test.each([
  { how: 'its event', losesEvents: false },
  { how: 'a scan, if its event is lost', losesEvents: true },
])('the result of a worker with a slow clock is found among closed cases by $how', async ({ losesEvents }) => {
  await send('vile', ...numbered('darn', 60));
  const worker = fleet.work(null, { autorun: false });
  const job = await worker.getNextJob('token', { block: false });
  await mia.call('POST', '/v1/cases/decisions', { user, decision: 'confirm' });
  await pushesOf(gateway, await connect(gateway));
  const key = (name) => fleet.queue.toKey(name);
  const finish = fleet.redis
    .multi()
    .lrem(key('active'), 1, job.id)
    .hset(key(job.id), 'returnvalue', '{"decision":"remove"}', 'finishedOn', Date.now() - 60_000)
    .zadd(key('completed'), Date.now() - 60_000, job.id);
  if (losesEvents) finish.xtrim(key('events'), 'MAXLEN', 0).xadd(key('events'), '*', 'event', 'drained');
  else finish.xadd(key('events'), '*', 'event', 'completed', 'jobId', job.id);
  await finish.exec();
  await expect.poll(() => mia.list({ state: 'decided', user, decision: 'remove' })).toHaveLength(1);
});

test('one messageId makes one case for one message, and another for another text', async () => {
  const message = { text: 'darn', messageId: '12:34' };
  await send(message, message);
  await send(message, { ...message, text: 'darn, edited' }, { ...message, messageId: '1' });
  expect((await mia.list()).map(({ messageId, text }) => `${messageId} ${text}`)).toEqual([
    '12:34 darn',
    '12:34 darn, edited',
    '1 darn',
  ]);
});
