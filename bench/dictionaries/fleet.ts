import { randomBytes } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { signToken } from '../../gateway/access/tokens.ts';
import { type Api, openApi } from '../../gateway/cli/api.ts';
import { startEmbeddedRedis } from '../../gateway/embedded-redis/server.ts';
import type { GatewayStatus, Patch, Status, Written } from '../../shared/dictionary/api.ts';
import { openRedis, parseRedisUrl } from '../../shared/redis/connection.ts';
import { type ServerProcess, startProcess } from '../gateway/process.ts';
import { COMMAND } from '../gateway/servers.ts';

export interface Member extends ServerProcess {
  api: Api;
  token: string;
  dataDir: string;
  status(): Promise<GatewayStatus>;
  hits(text: string): Promise<boolean>;
}

export type Fleet = Awaited<ReturnType<typeof startFleet>>;

const SECRET = randomBytes(32).toString('hex');

/** Two gateways of one matching thread each, on a Redis of their own. */
export async function startFleet(folder: string) {
  const newFolder = () => mkdtempSync(join(folder, 'data-'));
  const server = await startEmbeddedRedis({ dataDir: newFolder(), log: pino({ level: 'warn' }) });
  const redis = openRedis(parseRedisUrl(server.url), { purpose: 'blocking' });
  await redis.config('SET', 'slowlog-log-slower-than', 200);
  await redis.config('SET', 'slowlog-max-len', 100_000);

  const token = await signToken({ role: 'ops', sub: 'bench' }, 3_600_000, { staff: [SECRET], player: [] });

  async function startMember(dataDir: string, threads = 1): Promise<Member> {
    const flags = [`--data-dir=${dataDir}`, `--redis-url=${server.url}`, `--threads=${threads}`];
    const gateway = await startProcess([COMMAND, 'serve', '--port=0', '--builtin=none', ...flags], {
      HUSHGATE_SECRET: SECRET,
    });
    const api = openApi({ url: gateway.url, token });
    return {
      ...gateway,
      api,
      token,
      dataDir,
      async status() {
        const { gateways } = await api.json<Status>('GET', '/v1/status');
        return gateways.filter(({ url }) => url === gateway.url)[0];
      },
      async hits(text) {
        const { hits } = await api.json<{ hits: { term: string }[] }>('POST', '/v1/moderate', { json: { text } });
        return hits.some(({ term }) => term === text);
      },
    };
  }

  const members = await Promise.all([startMember(newFolder()), startMember(newFolder())]);

  /** Gives the milliseconds from the request until both gateways run the change. */
  async function write(method: string, request: { body: Buffer } | { json: Patch }, name = 'bench'): Promise<number> {
    const start = performance.now();
    const written = await members[0].api.json<Written>(method, `/v1/dictionaries/${name}`, {
      ...request,
      query: { wait: true },
    });
    if (!written.live || written.gateways !== members.length) throw new Error('a change did not reach every gateway');
    return performance.now() - start;
  }

  return {
    members,
    startMember,
    push: (body: Buffer, name?: string) => write('PUT', { body }, name),
    edit: (json: Patch) => write('PATCH', { json }),
    async slowestCommandMs() {
      const entries = (await redis.slowlog('GET', 100_000)) as [id: number, at: number, micros: number][];
      return entries.reduce((slowest, [, , micros]) => Math.max(slowest, micros / 1000), 0);
    },
    async stop() {
      await Promise.all(members.map((member) => member.stop()));
      redis.disconnect();
      await server.stop();
    },
  };
}
