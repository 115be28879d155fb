/** What the dictionary tests share. */
import { Redis } from 'ioredis';
import { readContent } from '../../shared/dictionary/store/delta.ts';
import { versionIn } from '../../shared/dictionary/store/layout.ts';
import { Store } from '../../shared/dictionary/store/store.ts';
import { openRedis, parseRedisUrl, whenReady } from '../../shared/redis/connection.ts';
import { loadConfig } from '../../shared/settings/config.ts';
import type { TestGateway } from '../harness/gateway.ts';

export const ada = { by: 'ada' };

export async function openStore(url: string, settings = {}) {
  const redis = openRedis(parseRedisUrl(url), { purpose: 'commands' });
  await whenReady(redis, 20_000);
  return { redis, store: new Store(redis, loadConfig(settings, {})) };
}

export async function storedIn(store: Store, name: string) {
  const version = versionIn(await store.head(), name);
  return version && readContent(version, store.blobs.read);
}

export async function withClient<Result>(url: string, use: (client: Redis) => Promise<Result>) {
  const client = new Redis(url);
  return use(client).finally(() => client.disconnect());
}

export async function verdictOf(gateway: TestGateway, text: string, fields = {}) {
  return (await gateway.call('POST', '/v1/moderate', { text, ...fields })).body;
}

export const maskedBy = async (gateway: TestGateway, text: string, fields = {}) =>
  (await verdictOf(gateway, text, fields)).text;

export const logged = (gateway: TestGateway, pattern: RegExp) => gateway.logs.filter(({ msg }) => pattern.test(msg));

/** Distinct terms that no folding or evasion turns into one another: three Yi syllables each. */
export function termsFrom(start: number, count: number) {
  const digit = (value: number, place: number) => 0xa000 + 300 * place + (Math.floor(value / 300 ** place) % 300);
  return Array.from({ length: count }, (_, at) =>
    String.fromCharCode(...[0, 1, 2].map((place) => digit(start + at, place))),
  );
}
