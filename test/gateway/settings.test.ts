import { expect, test } from 'vitest';
import { describeRedis, parseRedisUrl } from '../../shared/redis/address.ts';
import { loadConfig } from '../../shared/settings/config.ts';

test('the defaults are those of the contract', () => {
  expect(loadConfig({}, {})).toMatchObject({
    host: '127.0.0.1',
    port: 7450,
    dataDir: '.hushgate',
    redisUrl: undefined,
    maxTextLength: 10_000,
    maxMetaBytes: 4096,
    maxFrameBytes: 131_072,
    maxBatchMessages: 1000,
    playerRate: 10,
    playerBurst: 20,
    playerRooms: 100,
    maxUnsentBytes: 4_194_304,
    authTimeout: 10_000,
  });
});

test('a flag wins over a variable, and an empty variable is not set', () => {
  const env = {
    HUSHGATE_PORT: '1',
    HUSHGATE_AUTH_TIMEOUT: '1.5m',
    HUSHGATE_HOST: '',
    HUSHGATE_ALLOWED_ORIGINS: 'a, b',
  };
  expect(loadConfig({ port: '2' }, env)).toMatchObject({
    port: 2,
    authTimeout: 90_000,
    host: '127.0.0.1',
    allowedOrigins: ['a', 'b'],
  });
});

test.each([
  [{ HUSHGATE_PORT: '70000' }, 'HUSHGATE_PORT must be a whole number from 0 to 65535, not "70000"'],
  [{ HUSHGATE_THREADS: '0' }, 'HUSHGATE_THREADS must be auto, or a whole number from 1 to 256, not "0"'],
  [
    { HUSHGATE_MAX_FRAME_BYTES: '1 parsec' },
    'HUSHGATE_MAX_FRAME_BYTES must be a size such as 4096, 128KiB, 4MiB or 1GiB, not "1 parsec"',
  ],
  [{ HUSHGATE_SECRET: 'hunter2' }, 'HUSHGATE_SECRET must be 32 characters or more'],
])('%j is refused by name', (env, message) => {
  expect(() => loadConfig({}, env)).toThrow(expect.objectContaining({ message }));
});

test.each([
  ['redis://localhost', { topology: 'standalone', nodes: [{ host: 'localhost', port: 6379 }], db: 0, tls: undefined }],
  [
    'rediss://app:p%40ss:word@[::1]:7000/3',
    { nodes: [{ host: '::1', port: 7000 }], db: 3, username: 'app', password: 'p@ss:word', tls: {} },
  ],
  ['redis://:a/b@localhost', { username: undefined, password: 'a/b' }],
  [
    'redis+sentinel://a,b:1/main/2?sentinelPassword=s',
    { nodes: [{ port: 26_379 }, { port: 1 }], db: 2, sentinel: { name: 'main', password: 's' } },
  ],
  ['redis+cluster://a:1,b:2', { topology: 'cluster', nodes: [{ host: 'a' }, { host: 'b' }] }],
  ['unix:///run/redis.sock', { socketPath: '/run/redis.sock' }],
])('reads the Redis URL %s', (url, address) => {
  expect(parseRedisUrl(url)).toMatchObject(address);
});

test.each([
  ['http://:hunter2@a', 'is not understood'],
  ['redis://:hunter2@a,b', 'names several hosts'],
  ['redis://:hunter2@a/x', 'wrong database number'],
  ['redis+sentinel://:hunter2@a', "lacks the primary's name"],
  ['redis://:hunter2%@a', 'should be written %25'],
])('refuses %s without repeating it', (url, cause) => {
  expect(() => parseRedisUrl(url)).toThrow(cause);
  expect(() => parseRedisUrl(url)).not.toThrow('hunter2');
});

test('an address is described without its password', () => {
  expect(describeRedis(parseRedisUrl('redis://app:hunter2@localhost'))).toBe('localhost:6379');
});
