import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { isSameDictionary, mergeDictionaries } from '../../gateway/dictionaries/sources/merge.ts';
import { parseDictionary } from '../../shared/filter/schema.ts';
import { freePort, startRedis } from '../harness/redis.ts';
import { open, rulesAt, serve, workbook } from './reading.ts';

describe('a URL', () => {
  test('is read as a file is, through redirects and compression', async () => {
    const url = await serve(({ url: path }, response) => {
      if (path === '/book') response.end(workbook([['term'], ['darn']]));
      else if (path === '/old') response.writeHead(302, { location: '/gbk' }).end();
      else response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(iconv.encode('模式', 'gbk')));
    });
    expect(await rulesAt(`${url}/book`)).toEqual(['darn']);
    await expect(rulesAt(`${url}/old`)).rejects.toThrow('--encoding');
    expect(await rulesAt(`${url}/old#encoding=gbk`)).toEqual(['模式']);
  });

  test('is not fetched again while its ETag stands', async () => {
    const statuses = [];
    const url = await serve(({ headers }, response) => {
      statuses.push(headers['if-none-match'] === '"1"' ? 304 : 200);
      response.writeHead(statuses.at(-1), { etag: '"1"' }).end('darn');
    });
    const source = await open(url);
    await source.read();
    expect((await source.read()).dictionary.rules).toEqual(['darn']);
    expect(statuses).toEqual([200, 304]);
  });

  test('sends its password to its own server only', async () => {
    const seen = [];
    const other = await serve(({ headers }, response) => response.end(`${seen.push(headers.authorization)}`));
    const url = await serve(({ headers }, response) => {
      seen.push(headers.authorization);
      response.writeHead(302, { location: other }).end();
    });
    await rulesAt(url.replace('//', '//kim:p%23ss@'));
    expect(seen).toEqual([`Basic ${btoa('kim:p#ss')}`, undefined]);
  });

  test.each([
    ['an error', (response) => response.writeHead(404).end('darn'), 'answered 404'],
    ['part of a list', (response) => response.writeHead(206).end('darn'), 'answered 206'],
    ['a sign-in page', (response) => response.end('<html><body>Sign in'), 'web page'],
    ['a broken download', (response) => response.write('darn\n', () => response.destroy()), 'download failed'],
    ['too much', (response) => response.writeHead(200, { 'content-length': 2 ** 29 }).write('a'), 'limit of 256 MiB'],
  ])('fails on %s', async (_, answer, message) => {
    await expect(rulesAt(await serve((_request, response) => answer(response)))).rejects.toThrow(message);
  });

  test('fails when the answer never ends', async () => {
    const url = await serve((_, response) => response.write('darn\n'));
    await expect(rulesAt(url, { timeoutMs: 200 })).rejects.toThrow('it took over 0.2 s');
  });
});

describe('a Redis key', () => {
  let server;
  let redis;
  let url;
  beforeAll(async () => {
    server = await startRedis({ args: ['--requirepass', 'sesame'] });
    url = `redis://:sesame@127.0.0.1:${server.port}/2`;
    redis = new Redis(url);
  });
  afterAll(() => {
    redis.disconnect();
    return server.stop();
  });
  const many = Array.from({ length: 12_000 }, (_, at) => `term${at}`);

  test('is a set or a list of any length, each member one term', async () => {
    await redis.sadd('a#set', many);
    await redis.rpush('list', ' oh, heck ', '#tag', '笨蛋', '', ...many);
    expect(await rulesAt(`${url}#a#set`)).toEqual(many.toSorted());
    expect(await rulesAt(`${url}#list`)).toEqual(['oh, heck', '#tag', '笨蛋', ...many]);
  });

  test('loses no member while it is rewritten', async () => {
    await redis.rpush('turning', many);
    let turning = true;
    const turned = (async () => {
      while (turning) await redis.lmove('turning', 'turning', 'LEFT', 'RIGHT');
    })();
    const outcome = await rulesAt(`${url}#turning`).then((rules) => `${rules.length} rules`, String);
    turning = false;
    await turned;
    expect(outcome).toMatch(/^12000 rules$|kept changing/);
  });

  test('is UTF-8 unless the operator says otherwise', async () => {
    await redis.rpush('gbk', 'darn', iconv.encode('笨蛋', 'gbk'));
    await expect(rulesAt(`${url}#gbk`)).rejects.toThrow(/member 2: .*--encoding/);
    expect(await rulesAt(`${url}#gbk#encoding=gbk`)).toEqual(['darn', '笨蛋']);
  });

  test('fails with the cause', async () => {
    await redis.hset('hash', 'a', 'b');
    await expect(rulesAt(`${url}#hash`)).rejects.toThrow('is a hash, not a set or a list');
    await expect(rulesAt(url)).rejects.toThrow('name the set or list after a #');
    await expect(rulesAt(`${url.replace('sesame', 'wrong')}#list`)).rejects.toThrow('WRONGPASS');
  });

  test('can be kept in a variable', async () => {
    await redis.sadd('small', 'darn');
    vi.stubEnv('WORDS', `${url}#small`);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await rulesAt('env:WORDS')).toEqual(['darn']);
    await expect(rulesAt('env:NO_WORDS')).rejects.toThrow('env:NO_WORDS: the variable is not set');
  });
});

test.each([
  'http://kim:sesame@HOST/words?token=sesame',
  'redis://:sesame@HOST#words',
  'mysql://kim:sesame@HOST/chat#SELECT 1',
  'mysql://kim:sesame#sesame@HOST/chat#SELECT 1',
  'mysql://kim:sesame/sesame@HOST/chat#SELECT 1',
  'mysql://kim:sesame%@HOST/chat#SELECT 1',
  'ftp://kim:sesame@HOST/words',
])('the failure of %s shows no password', async (source) => {
  const error = await rulesAt(source.replace('HOST', `127.0.0.1:${await freePort()}`)).catch((thrown) => thrown);
  expect(error.message).toMatch(/ECONNREFUSED|in a password|unknown/);
  expect(error.message).not.toContain('sesame');
});

describe('merging', () => {
  const merge = (...parts) =>
    mergeDictionaries(parts.map((part, at) => ({ label: `part ${at}`, dictionary: { name: 'chat', ...part } })));

  test("keeps each part's defaults to its own rules", () => {
    const pair = [['buy'], ['gold']];
    const merged = merge(
      { defaults: { action: 'block', gap: 1, within: 5 }, rules: ['darn', { pair }, { detect: 'link' }], allow: ['a'] },
      { rules: ['darn', 'heck'], allow: ['a', 'b'] },
    );
    expect(parseDictionary(merged)).toEqual({
      name: 'chat',
      rules: [
        { term: 'darn', action: 'block', gap: 1 },
        { pair, action: 'block', gap: 1, within: 5 },
        { detect: 'link', action: 'block' },
        'heck',
      ],
      allow: ['a', 'b'],
    });
  });

  test('refuses parts that apply in different rooms', () => {
    expect(() => merge({ rules: [], rooms: ['a'] }, { rules: [], rooms: ['b'] })).toThrow('set "rooms" differently');
  });

  test.each([
    [{ rules: [{ term: 'b' }, 'a'], allow: [] }, true],
    [{ rules: ['a', 'c'] }, false],
    [{ rules: ['a'] }, false],
    [{ rules: ['a', { term: 'b', severity: 1 }] }, false],
    [{ rules: ['a', 'b'], allow: ['c'] }, false],
    [{ rules: ['a', 'b'], rooms: ['c'] }, false],
  ])('%j is the same as a and b: %s', (other, same) => {
    expect(isSameDictionary({ name: 'chat', rules: ['a', 'b'] }, { name: 'chat', ...other })).toBe(same);
  });
});
