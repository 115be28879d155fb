import { randomBytes } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import { digestOf } from '../../shared/dictionary/store/layout.ts';
import { rollBackDictionary } from '../../shared/dictionary/store/replace.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { build } from '../../workers/compiling/build.ts';
import { Cache } from '../../workers/compiling/cache.ts';
import { readShared } from '../../workers/compiling/read-shared.ts';
import { startGateway, temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { ada, logged, openStore, storedIn, verdictOf } from './parts.ts';

/** Written by release 0.1.0: a push, an edit, a merge, another edit, and a second dictionary that was deleted. */
const FIXTURE = new URL('../fixtures/v1/dictionaries/', import.meta.url);
const TYPED = 'darn heck drat 笨蛋 heckle gold 99';
const MASKED = 'darn **** **** ** heckle *******';

function copyOfCache() {
  const dataDir = temporaryFolder();
  cpSync(new URL('cache', FIXTURE), join(dataDir, 'dictionaries'), { recursive: true });
  return { dataDir, pathOf: (name = '') => join(dataDir, 'dictionaries', name), cache: new Cache(dataDir) };
}

const readFrom = (cache: Cache) => async (id: string) =>
  cache.readBlob(id) ?? Promise.reject(new Error('no such blob'));

test('the Redis layout of version 1 is read, edited and rolled back', async ({ onTestFinished }) => {
  const server = await startRedis();
  const { redis, store } = await openStore(server.url);
  onTestFinished(async () => {
    redis.disconnect();
    await server.stop();
  });
  for (const [command, ...args] of JSON.parse(readFileSync(new URL('redis.json', FIXTURE), 'utf8')))
    await redis.call(command, ...args);

  const { compiled } = await build(await store.head(), undefined, store.blobs.read);
  expect(openFilter(compiled).check(TYPED).text).toBe(MASKED);
  expect((await store.history('chat')).map(({ change }) => [change.revision, change.kind, change.by])).toEqual([
    [4, 'edit', 'ada'],
    [3, 'edit', 'ada'],
    [2, 'push', 'ada'],
  ]);
  expect(await editDictionary(store, 'chat', { remove: ['笨蛋'] }, ada)).toMatchObject({ revision: 7, rules: 3 });
  await rollBackDictionary(store, 'gone', 5, ada);
  expect(await storedIn(store, 'gone')).toEqual({ name: 'gone', rules: ['zounds'] });
});

test.for([
  ['as it was written', () => {}],
  [
    'with tables of another version',
    (path) => {
      const bytes = readFileSync(path);
      bytes.writeUInt32LE(999, bytes.indexOf('HGFT') + 4);
      writeFileSync(path, bytes);
    },
  ],
])('the cache of version 1, %s, starts a gateway with Redis down', async ([_name, alter], { onTestFinished }) => {
  const { dataDir, pathOf } = copyOfCache();
  alter(pathOf('tables'));
  const redis = await startRedis();
  await redis.stop();
  const gateway = await startGateway({ dataDir, redisUrl: redis.url });
  onTestFinished(() => gateway.discard());
  expect(await verdictOf(gateway, TYPED)).toMatchObject({ text: MASKED, revision: 6 });
  expect(logged(gateway, /Cannot/)).toEqual([]);
});

/** The fixture, with tables that this very build has compiled. */
async function freshCache() {
  const copy = copyOfCache();
  const [head, read] = [copy.cache.readHead(), readFrom(copy.cache)];
  await copy.cache.save(head, (await build(head, undefined, read)).base, read, { verify: true });
  return copy;
}

test.each([
  ['format', 2, 'in format 2, and this release reads format 1'],
  ['compiler', '0.0.1/9.0', 'compiled by 0.0.1/9.0'],
])('tables with another %s are not trusted', async (field, value, message) => {
  const { cache, pathOf } = await freshCache();
  const [line] = readFileSync(pathOf('tables'), 'utf8').split('\n');
  const json = JSON.stringify({ ...JSON.parse(line.slice(line.indexOf(' '))), [field]: value });
  writeFileSync(pathOf('tables'), `${digestOf([json])} ${json}\n`);
  await expect(cache.readBase()).rejects.toThrow(message);
});

test('whatever is done to a cached file, it gives the same rules or is refused', async () => {
  const { cache, pathOf } = await freshCache();
  const head = cache.readHead();
  const refuse = () => {
    throw new Error('the checksum does not match');
  };
  const readers = {
    head: () => cache.readHead(),
    tables: async () => openFilter((await cache.readBase()).compiled).check(TYPED),
    blob: (name) => cache.readBlob(name.split('.')[0]) ?? refuse(),
  };
  const files = await Promise.all(
    readdirSync(pathOf()).map(async (name) => {
      const read = () => (readers[name] ?? readers.blob)(name);
      return { name, read, bytes: readFileSync(pathOf(name)), value: await read() };
    }),
  );
  const junk = fc.uint8Array({ minLength: 1, maxLength: 8 });
  const place = fc.oneof(fc.nat(300), fc.nat(2 ** 24));
  let refused = 0;

  const fuzz = fc.asyncProperty(
    fc.nat(files.length - 1),
    place,
    fc.nat(3),
    junk,
    async (index, offset, kind, noise) => {
      const { name, read, bytes, value } = files[index];
      const at = offset % bytes.length;
      const tails = [
        [],
        [noise, bytes.subarray(at)],
        [noise, bytes.subarray(at + noise.length)],
        [bytes.subarray(at + 1)],
      ];
      writeFileSync(pathOf(name), Buffer.concat([bytes.subarray(0, at), ...tails[kind]]));
      let outcome = value;
      try {
        outcome = await read();
      } catch (error) {
        expect(error.message).toMatch(/checksum|cannot be loaded/);
        refused++;
      }
      expect(outcome).toEqual(value);
      writeFileSync(pathOf(name), bytes);
    },
  );
  await fc.assert(fuzz, { seed: 7, numRuns: 1000 });
  expect(refused).toBeGreaterThan(950);
  expect(openFilter((await build(head, await cache.readBase(), readFrom(cache))).compiled).check(TYPED).text).toBe(
    MASKED,
  );
});

test.each([0, 1, 2 * 2 ** 20 + 1, 40 * 2 ** 20 + 3])(
  'a file of %i bytes is read whole into shared memory',
  async (size) => {
    const [path, bytes] = [join(temporaryFolder(), 'file'), randomBytes(size)];
    writeFileSync(path, bytes);
    const read = await readShared(path);
    rmSync(path);
    expect(read.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(read.equals(bytes)).toBe(true);
  },
);
