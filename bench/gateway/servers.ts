// The servers under measurement, each with the answers that it owes.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Queue } from 'bullmq';
import { Mint } from 'mint-filter';
import { pino } from 'pino';
import { createFilter, type Dictionary } from '#library';
import { derivePlayerSecret, type Role, signToken } from '../../gateway/access/tokens.ts';
import { startEmbeddedRedis } from '../../gateway/embedded-redis/server.ts';
import { packageFile } from '../../shared/package-file.ts';
import { KEY_PREFIX, openRedis, parseRedisUrl } from '../../shared/redis/connection.ts';
import { loadConfig } from '../../shared/settings/config.ts';
import { type ServerProcess, startProcess } from './process.ts';

export interface Setup {
  quick: boolean;
  terms: string[];
  messages: string[];
  /** Removed when the suite ends. */
  folder: string;
}

export interface Server extends ServerProcess {
  /** For each message, the text that must come back and whether it must make a case. */
  answers: { text: string; hit: boolean }[];
  inOrder: boolean;
  /** A policy's checks may mask more, open more cases and mute senders. */
  hasPolicy?: boolean;
  /** For a server that queues cases. */
  redis?: { cases(): Promise<number>; cpuMicros(): Promise<number> };
}

export const COMMAND = packageFile('dist/gateway/cli/main.js');
const SECRET = randomBytes(32).toString('hex');

export function tokenFor(role: Role, sub = 'bench'): Promise<string> {
  const secrets = { staff: [SECRET], player: [derivePlayerSecret(SECRET)] };
  return signToken({ role, sub, rooms: role === 'player' ? ['*'] : undefined }, 3_600_000, secrets);
}

const rival = (name: string) => fileURLToPath(new URL(`rivals/${name}.js`, import.meta.url));

export async function startPlain(name: 'echo' | 'rooms', { messages }: Setup): Promise<Server> {
  const answers = messages.map((text) => ({ text, hit: false }));
  return { ...(await startProcess([rival(name)])), answers, inOrder: true };
}

/** Stores something as an operator, and waits until it is live. */
export async function put({ url }: ServerProcess, path: string, body: object): Promise<void> {
  const response = await fetch(`${url}${path}?wait=true`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${await tokenFor('ops')}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${path} was refused: ${await response.text()}`);
}

/** With every setting at its default, but for the dictionaries. */
export async function startHushgate(
  { terms, messages, folder }: Setup,
  dictionaries: Dictionary[] = [{ name: 'bench', rules: terms }],
): Promise<Server> {
  const filter = createFilter(dictionaries);
  const answers = messages.map((text) => filter.check(text)).map(({ text, hits }) => ({ text, hit: hits.length > 0 }));
  const server = await withRedis(folder, (redisUrl, dataDir) =>
    startProcess([COMMAND, 'serve', '--port=0', '--builtin=none', `--data-dir=${dataDir}`, `--redis-url=${redisUrl}`], {
      HUSHGATE_SECRET: SECRET,
    }),
  );
  for (const dictionary of dictionaries) await put(server, `/v1/dictionaries/${dictionary.name}`, dictionary);
  return { ...server, answers, inOrder: true };
}

export async function startUsualStack({ terms, messages, folder }: Setup): Promise<Server> {
  const mint = new Mint(terms);
  const answers = messages.map((text) => mint.filter(text)).map(({ text, words }) => ({ text, hit: words.length > 0 }));
  const termsFile = join(folder, 'terms.json');
  writeFileSync(termsFile, JSON.stringify({ rules: terms }));
  const server = await withRedis(folder, (redisUrl) =>
    startProcess([rival('usual-stack'), termsFile, redisUrl, `${loadConfig({}, {}).threads}`]),
  );
  return { ...server, answers, inOrder: false };
}

/** Gives a server an append-only Redis of its own. */
async function withRedis(
  folder: string,
  start: (redisUrl: string, dataDir: string) => Promise<ServerProcess>,
): Promise<Omit<Server, 'answers' | 'inOrder'>> {
  const dataDir = mkdtempSync(join(folder, 'server-'));
  const redis = await startEmbeddedRedis({ dataDir, log: pino({ level: 'warn' }) });
  const server = await start(redis.url, dataDir);
  const connection = openRedis(parseRedisUrl(redis.url), { purpose: 'blocking' });
  const queue = new Queue('review', { connection, prefix: KEY_PREFIX });
  return {
    ...server,
    redis: {
      cases: () => queue.count(),
      async cpuMicros() {
        const seconds = (await connection.info('cpu')).matchAll(/^used_cpu_(?:sys|user)(?:_children)?:(\S+)/gm);
        return [...seconds].reduce((sum, [, value]) => sum + 1e6 * Number(value), 0);
      },
    },
    async stop() {
      await server.stop();
      await queue.close();
      connection.disconnect();
      await redis.stop();
    },
  };
}
