import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, type TestGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { logged, maskedBy, termsFrom, verdictOf } from './parts.ts';

let redis;
let one: TestGateway;
/** With its limits and its masking set, and no memory of traffic. */
let other: TestGateway;

beforeAll(async () => {
  redis = await startRedis();
  const limits = { maxDictionaryBytes: '1MiB', maxRules: 20_000, maxTermLength: 50, previewMessages: 0 };
  [one, other] = await Promise.all([
    startGateway({ redisUrl: redis.url, threads: 2, previewMessages: 5 }),
    startGateway({ redisUrl: redis.url, maskStyle: 'keep-ends', maskChar: '#', skipLinks: true, ...limits }),
  ]);
});
afterAll(async () => {
  await Promise.all([one.stop(), other.stop()]);
  await redis.stop();
});

const at = (path: string) => `/v1/dictionaries/${path}`;
const revisionNow = async () => (await one.call('GET', '/v1/dictionaries')).body.revision;

describe('a push', () => {
  test('is live on every gateway when it answers', async () => {
    const { body, headers } = await one.call('PUT', at('plain?wait=true'), 'blorp\nzonk\nblorp\n');
    expect(body).toMatchObject({ name: 'plain', rules: 2, live: true, gateways: 2, lagging: [] });
    expect(headers.get('etag')).toBe(`"${body.revision}"`);
    expect(await verdictOf(other, 'a zonk')).toMatchObject({ text: 'a z##k', revision: body.revision });
    const status = (await other.call('GET', '/v1/status')).body;
    expect(status).toMatchObject({ revision: body.revision, queue: { waiting: expect.any(Number) }, warnings: [] });
    expect(status.gateways.map(({ url, revision, state }) => [url, revision, state]).sort()).toEqual(
      [one, other].map(({ url }) => [url, body.revision, 'current']).sort(),
    );
  });

  test('takes a file in any encoding, under any content type', async () => {
    const gbk = Buffer.from('b4cad3ef2cb5c8bcb60d0ab1bfb5b02c330d0ac9b5b9cf2c310d0a', 'hex');
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    await one.call('PUT', at('表?fileName=a.csv&encoding=gbk'), gbk, { headers });
    expect((await one.call('GET', at('表'))).body.rules).toEqual([
      { term: '笨蛋', severity: 3 },
      { term: '傻瓜', severity: 1 },
    ]);
  });

  test('comes back exactly as JSON, and the other formats say what they leave out', async () => {
    const dictionary = {
      name: 'exact',
      rules: ['zzyx', { term: '=1+1', severity: 1 }, { regex: 'q{9}' }],
      allow: ['b', 'a'],
    };
    await one.push('exact', dictionary);
    expect(JSON.stringify((await other.call('GET', at('exact'))).body)).toBe(JSON.stringify(dictionary));
    const csv = await one.call('GET', at('exact?format=csv'));
    expect(csv.body).toContain("'=1+1");
    expect(csv.headers.get('hushgate-warning')).toContain('regex rules');
  });

  test('of an empty file wipes nothing unless forced', async () => {
    await one.push('wiped', { rules: ['wibble'] });
    for (const body of [undefined, '', '# a comment\n', { rules: [] }]) {
      expect((await one.call('PUT', at('wiped'), body)).body.error.message).toMatch(
        /would wipe the 1 of "wiped".*force/,
      );
    }
    expect((await one.call('PUT', at('wiped?force=true&wait=true'), '')).body).toMatchObject({ rules: 0 });
    expect(await maskedBy(one, 'wibble')).toBe('wibble');
  });

  test('of a plain list keeps the settings if asked, and otherwise says what it drops', async () => {
    await one.push('kept', { rules: ['aaq'], allow: ['aaq b'], rooms: ['x'] });
    await one.call('PUT', at('kept?keepSettings=true'), 'bbq\n');
    expect((await one.call('GET', at('kept'))).body).toEqual({
      name: 'kept',
      rules: ['bbq'],
      allow: ['aaq b'],
      rooms: ['x'],
    });
    expect((await one.call('PUT', at('kept'), 'ccq\n')).body.warnings).toEqual([
      'the file drops rooms, the allow phrases; --keep-settings would keep them',
    ]);
  });

  test('with If-Match wins only if nobody changed that dictionary first', async () => {
    await one.push('guarded', { rules: ['gga'] });
    const headers = { 'if-match': (await one.call('HEAD', at('guarded'))).headers.get('etag') };
    await one.push('unrelated', { rules: ['ggb'] });
    const answers = await Promise.all(
      [one, other].map((each) => each.call('PUT', at('guarded'), `gg${each.port}`, { headers })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412]);
    for (const stale of [headers, { 'if-match': '"nonsense"' }, { 'if-match': '"99999"' }, { 'if-none-match': '*' }]) {
      expect((await one.call('PATCH', at('guarded'), { add: ['x'] }, { headers: stale })).status).toBe(412);
    }
    expect((await one.call('PUT', at('absent'), 'x', { headers: { 'if-match': '*' } })).status).toBe(412);
  });
});

describe('a refusal names its cause and changes nothing', () => {
  beforeAll(() => one.push('firm', { rules: ['firmly'] }));

  test.each([
    ['a bad rule', 'PUT', 'firm', { rules: ['a', { term: 'b', action: 'explode' }] }, 400, /action/],
    ['a regex that is not linear', 'PUT', 'firm', { rules: [{ regex: '(a)\\1' }] }, 400, /regex/],
    ['a bad line', 'PUT', 'firm', `ok\n${'x'.repeat(201)}\n`, /^4/, /line 2/],
    ['a bad name', 'PUT', 'a%7Bb', 'x', 400, /is named with/],
    ['a misspelt option', 'PUT', 'firm?wiat=true', 'x', 400, /wiat/],
    ['too many bytes', 'PUT', 'firm', 'x\n'.repeat(2 ** 20), 413, /1048576 bytes \(HUSHGATE_MAX_DICTIONARY_BYTES/],
    ['too many bytes in a preview', 'POST', 'firm/preview', 'x\n'.repeat(2 ** 20), 413, /1048576 bytes/],
    ['too many rules', 'PUT', 'firm', termsFrom(0, 20_001).join('\n'), 413, /20000 \(HUSHGATE_MAX_RULES/],
    ['too many rules by an edit', 'PATCH', 'firm', { add: termsFrom(0, 20_000) }, 413, /HUSHGATE_MAX_RULES/],
    ['too long a term', 'PUT', 'firm', 'x'.repeat(51), 413, /50 characters \(HUSHGATE_MAX_TERM_LENGTH/],
    ['too long an alias', 'PATCH', 'firm', { add: [{ term: 'a', aliases: ['x'.repeat(51)] }] }, 413, /50 characters/],
    ['too large an edit', 'PATCH', 'firm', { remove: termsFrom(0, 20_001) }, 413, /limited to 20000/],
    ['an empty edit', 'PATCH', 'firm', {}, 400, /give something/],
    ['half a good edit', 'PATCH', 'firm', { add: ['good', '*'] }, 400, /"add", item 2: .*only wildcards/],
    ['an edit of no list', 'PATCH', 'firm', { add: 'darn' }, 400, /"add"/],
    ['an edit of nothing', 'PATCH', 'nowhere', { add: ['x'] }, 404, /a push creates one/],
    ['a deletion of nothing', 'DELETE', 'nowhere', undefined, 404, /no dictionary "nowhere"/],
    ['a revision to come', 'POST', 'firm/rollback', { revision: 99_999 }, 404, /the newest is/],
    ['a preview of nothing', 'POST', 'firm/preview', { messages: ['x'] }, 400, /give something/],
    ['a preview of bad messages', 'POST', 'firm/preview', { add: ['x'], messages: [7] }, 400, /"messages.0"/],
  ])('%s', async (_name, method, path, body, status, message) => {
    const before = await revisionNow();
    const answer = await other.call(method, at(path), body);
    expect(`${answer.status}`).toMatch(new RegExp(status));
    expect(answer.body.error.message).toMatch(message);
    expect(await revisionNow()).toBe(before);
  });

  test.each([
    ['a declared length, before any of the body', { 'content-length': 2 ** 40 }, ''],
    ['an endless body, as soon as it passes the limit', {}, 'x'.repeat(2 ** 20 + 1)],
  ])('%s', async (_name, headers, sent) => {
    const authorization = `Bearer ${await tokenFor('ops')}`;
    const upload = request(other.url + at('firm'), { method: 'PUT', headers: { authorization, ...headers } });
    upload.on('error', () => {}).flushHeaders();
    upload.write(sent);
    expect((await once(upload, 'response'))[0].statusCode).toBe(413);
    upload.destroy();
  });

  test('an upload that is cut short', async () => {
    const before = await revisionNow();
    const headers = { authorization: `Bearer ${await tokenFor('ops')}`, 'content-length': 2 ** 20 };
    // Together they would use up the room for uploads, if it were not given back.
    for (let count = 0; count < 3; count++) {
      const upload = request(other.url + at('firm'), { method: 'PUT', headers }).on('error', () => {});
      await new Promise((resolve) => upload.write('half\n'.repeat(200_000), resolve));
      upload.socket.end();
      await new Promise((resolve) => upload.on('close', resolve));
    }
    expect((await other.call('PUT', at('firm'), `firmly${'\n'.repeat(500_000)}`)).body.revision).toBe(before + 1);
  });
});

test('edits through two gateways at once are all kept', async () => {
  await one.push('shared', { rules: ['seedling'] });
  const terms = termsFrom(30_000, 30);
  await Promise.all(terms.map((term, index) => [one, other][index % 2].call('PATCH', at('shared'), { add: [term] })));
  const { body } = await one.call('PATCH', at('shared?wait=true'), { remove: ['seedling'] });
  expect(body.rules).toBe(30);
  expect((await verdictOf(other, `seedling ${terms.join(' ')}`)).hits.map(({ term }) => term)).toEqual(terms);
  const page = (await one.call('GET', at('shared/rules?limit=20'))).body;
  const rest = (await other.call('GET', at(`shared/rules?after=${page.next}`))).body;
  expect([...page.items, ...rest.items]).toEqual(terms);
});

test('the history tells who did what, and any step of it can be brought back', async () => {
  const as = async (sub: string) => ({ token: await tokenFor('ops', { sub }) });
  const first = (await one.call('PUT', at('told'), 'tolda\ntoldb', await as('ada'))).body.revision;
  await one.call(
    'PATCH',
    at('told'),
    { add: [{ term: 'tolda', action: 'block' }, 'toldc'], remove: ['toldb'] },
    await as('bo'),
  );
  await one.call('DELETE', at('told?wait=true'));
  expect(await maskedBy(one, 'tolda toldb toldc')).toBe('tolda toldb toldc');
  expect((await one.call('GET', at('told'))).status).toBe(404);
  expect((await one.call('GET', at(`told?revision=${first}`))).body.rules).toEqual(['tolda', 'toldb']);

  expect((await other.call('POST', at('told/rollback?wait=true'), { revision: first })).body.revision).toBe(first + 3);
  expect(await maskedBy(one, 'tolda toldb toldc')).toBe('***** ***** toldc');
  const just = (term: string) => ({ count: 1, sample: [term] });
  expect((await one.call('GET', at('told/history'))).body.history).toMatchObject([
    { revision: first + 3, kind: 'rollback', to: first, added: { count: 2 } },
    { kind: 'delete', rules: 0, removed: { count: 2 } },
    { kind: 'edit', by: 'bo', added: just('toldc'), removed: just('toldb'), changed: just('tolda') },
    { revision: first, kind: 'push', by: 'ada', at: expect.closeTo(Date.now(), -6) },
  ]);
});

describe('a preview', () => {
  const preview = async (body, gateway = one) => (await gateway.call('POST', at('tried/preview'), body)).body;
  const textsOf = ({ examples }) => examples.map(({ text }) => text);
  beforeAll(() => one.push('tried', { rules: ['drat', 'phooey'] }));

  test('shows what would be hit and released, the ordinary words caught, and changes nothing', async () => {
    const before = await revisionNow();
    const rules = ['*rat*', '蛋', { term: 'phooey', action: 'block' }];
    const answer = await preview({ rules, messages: ['a pirate', 'hello', 'phooey', { text: '我爱吃蛋糕' }] });
    expect(answer).toMatchObject({ source: 'request', messages: 4, revision: before, released: { count: 0 } });
    expect(answer.newlyHit.examples[0].after).toEqual({ action: 'mask', text: 'a pi***e', terms: ['rat'] });
    expect([textsOf(answer.newlyHit), textsOf(answer.altered)]).toEqual([['a pirate', '我爱吃蛋糕'], ['phooey']]);
    expect(answer.suggestedAllow).toEqual(expect.arrayContaining(['pirate', 'generate', '蛋糕', '鸡蛋']));
    expect(answer.suggestedAllow).not.toContain('rats');
    expect(await revisionNow()).toBe(before);

    const spared = await preview({ rules, allow: answer.suggestedAllow, messages: ['a pirate', '鸡蛋', 'rats'] });
    expect([textsOf(spared.newlyHit), spared.suggestedAllow]).toEqual([['rats'], []]);
  });

  test('uses the latest traffic, up to its bound', async () => {
    for (const text of ['drat 1', 'drat 2', 'fine', 'drat 3', 'gadzooks', 'drat 4']) await verdictOf(one, text);
    const answer = await preview('gadzooks\nphooey\n');
    expect(answer).toMatchObject({ source: 'traffic', messages: 5, newlyHit: { count: 1 } });
    expect(textsOf(answer.released)).toEqual(['drat 4', 'drat 3', 'drat 2']);
    expect((await preview({ remove: ['drat'] })).released.count).toBe(3);
  });

  test('says so when the gateway keeps none', async () => {
    await verdictOf(other, 'drat');
    expect(await preview({ add: ['*rat*'] }, other)).toMatchObject({
      messages: 0,
      warnings: [expect.stringContaining('HUSHGATE_PREVIEW_MESSAGES is 0')],
      suggestedAllow: expect.arrayContaining(['pirate']),
    });
  });
});

describe.each(['pushed', 'added'])('every kind of rule works when %s', (way) => {
  const tree = { feature: 'distance', atMost: 2, yes: true, no: false };
  const rules = [
    'darn',
    'heck*',
    { term: '微信', aliases: ['vx'], homophones: true, action: 'hold' },
    { term: '大傻子', gap: 2 },
    { pair: [['购买'], ['外挂']], within: 6, action: 'block' },
    { pair: [['代练'], ['便宜']], tree },
    { regex: 'gold\\s*\\d+', action: 'flag' },
    { detect: 'email', replacement: '[mail]' },
    { detect: 'number' },
    { term: 'fudge', evasions: false },
  ];
  const room = `${way}-1`;
  beforeAll(async () => {
    const settings = { rooms: [`${way}-*`], exempt: ['staff'], defaults: { category: 'test' } };
    await one.push(way, way === 'pushed' ? { ...settings, rules, allow: ['heckle'] } : { ...settings, rules: [] });
    await one.call('PATCH', at(`${way}?wait=true`), { add: rules, allow: ['heckle'] });
  });

  test.each([
    ['oh d@rn', 'mask', 'oh ****'],
    ['hecking heckle', 'mask', '****ing heckle'],
    ['加我威信 vx', 'hold', '加我** **'],
    ['大的傻了子', 'mask', '*的*了*'],
    ['购买一个外挂', 'block', '**一个**'],
    ['代练很便宜', 'mask', '**很**'],
    ['代练一点也不便宜', 'allow', '代练一点也不便宜'],
    ['gold 99', 'flag', 'gold 99'],
    ['a@example.org', 'mask', '[mail]'],
    ['call 555-0100-99', 'mask', 'call ***********'],
    ['fudge f.u.d.g.e', 'mask', '***** f.u.d.g.e'],
  ])('%s', async (typed, action, text) => {
    expect(await verdictOf(one, typed, { room })).toMatchObject({ action, text });
  });

  test('only in its rooms, not for the exempt, and masked as the gateway is set to', async () => {
    expect(await maskedBy(one, 'darn', { room: 'elsewhere' })).toBe('darn');
    expect(await maskedBy(one, 'darn', { room, roles: ['staff'] })).toBe('darn');
    expect(await verdictOf(other, 'darn https://example.com/darn', { room, roles: ['guest'] })).toMatchObject({
      text: 'd##n https://example.com/darn',
      hits: [{ dictionary: way, category: 'test' }],
    });
  });
});

test('under steady traffic, every verdict is right for the revision that it names', async () => {
  const words = termsFrom(50_000, 8);
  const bulk = termsFrom(60_000, 4100);
  const expected = new Map<number, string[]>();
  const note = ({ body }, terms: string[]) => expected.set(body.revision, terms);
  const rooms = ['swap'];
  note(await one.call('PUT', at('swapped?wait=true'), { rooms, rules: [words[0]] }), [words[0]]);

  let swapping = true;
  const streams = [one, other].map(async (gateway) => {
    const client = await connectWs(gateway, await tokenFor('server'));
    const verdicts = [];
    const frame = { type: 'moderate', id: 1, room: 'swap', text: words.join(' ') };
    while (swapping) {
      verdicts.push(...(await Promise.all(Array.from({ length: 5 }, () => client.request(frame)))));
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    client.close();
    return verdicts;
  });

  const merges = () => [one, other].map((gateway) => logged(gateway, /Merged edits/).length);
  for (let round = 1; round < 7; round++) {
    const [gateway, wait] = [[one, other][round % 2], `?wait=${round % 3 > 0}`];
    const [word, next] = words.slice(round);
    const pushed = await gateway.call('PUT', at(`swapped${wait}`), { rooms, rules: [words[0], word] });
    note(pushed, [words[0], word]);
    note(await gateway.call('PATCH', at(`swapped${wait}`), { add: [next], remove: [words[0]] }), [word, next]);
    note(await gateway.call('POST', at(`swapped/rollback${wait}`), { revision: pushed.body.revision }), [
      words[0],
      word,
    ]);
  }
  // An edit that is large enough to be merged, and more edits while it is.
  const before = merges();
  note(await one.call('PATCH', at('swapped?wait=true'), { add: bulk, remove: [words[6]] }), [words[0]]);
  for (let count = 0; merges().some((now, index) => now === before[index]); count++) {
    const patch = count % 2 ? { remove: [words[1]] } : { add: [words[1]] };
    note(await other.call('PATCH', at('swapped?wait=true'), patch), words.slice(0, count % 2 ? 1 : 2));
  }
  expect((await verdictOf(other, bulk[4099], { room: 'swap' })).hits).toHaveLength(1);
  swapping = false;

  for (const verdicts of await Promise.all(streams)) {
    const isRight = ({ revision, hits }) =>
      `${hits?.map(({ term }) => term)}` === `${expected.get(revision) ?? 'unknown'}`;
    expect(verdicts.filter((verdict) => !isRight(verdict))).toEqual([]);
    expect(new Set(verdicts.map(({ revision }) => revision)).size).toBeGreaterThan(6);
  }
}, 120_000);
