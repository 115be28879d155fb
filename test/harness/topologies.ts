/** Redis as it is run in production, out of real `redis-server` processes on loopback. */
import { readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { expect, vi } from 'vitest';
import type { Certificate } from './certificate.ts';
import { freePort, startRedis } from './redis.ts';

/** For the default user, which only the servers themselves and the tests use. */
const ADMIN_PASSWORD = 'admin-password';
const SENTINEL_PASSWORD = 'sentinel-password';
const NAME = 'chat';
const SLOTS = 16_384;

export interface Security {
  /** Without it, the servers speak plain TCP. */
  certificate?: Certificate;
  /** The rules of the ACL user whom gateways sign in as. Without them, they use the default user's password. */
  acl?: string;
}

type Node = Awaited<ReturnType<typeof startNode>>;

/** Waits until a server's answer fits. Unlike `expect.poll`, it works in a hook. */
const untilAnswer = (ask: () => Promise<unknown>, pattern: RegExp) =>
  vi.waitFor(async () => expect(`${await ask()}`).toMatch(pattern), { timeout: 90_000, interval: 100 });

/** A server and an administrator's connection to it. */
async function startNode({ certificate, acl }: Security, lines: string[], { sentinel = false } = {}) {
  const password = sentinel ? SENTINEL_PASSWORD : ADMIN_PASSWORD;
  const config = [`requirepass ${password}`, ...lines];
  if (!sentinel) config.push(`masterauth ${password}`, 'repl-diskless-sync-delay 0');
  if (!sentinel && acl) config.push(`user hushgate on >p@ss:word/1 ${acl}`);
  if (certificate) {
    const { certFile, keyFile } = certificate;
    config.push(`tls-cert-file ${certFile}`, `tls-key-file ${keyFile}`, `tls-ca-cert-file ${certFile}`);
    config.push('tls-auth-clients no', 'tls-replication yes', 'tls-cluster yes');
  }
  const server = await startRedis({
    config: config.join('\n'),
    args: (port) => [
      ...(certificate ? ['--port', '0', '--tls-port', `${port}`] : []),
      ...(sentinel ? ['--sentinel'] : []),
    ],
  });
  const tls = certificate && { ca: readFileSync(certificate.certFile) };
  const admin = new Redis({ host: '127.0.0.1', port: server.port, password, tls }).on('error', () => {});
  return {
    server,
    admin,
    port: server.port,
    kill() {
      admin.disconnect();
      return server.kill();
    },
  };
}

function describeNodes({ certificate, acl }: Security, kind: string, entries: Node[], all: Node[], rest = '') {
  const credentials = acl ? `hushgate:${encodeURIComponent('p@ss:word/1')}` : `:${ADMIN_PASSWORD}`;
  const hosts = entries.map(({ port }) => `127.0.0.1:${port}`).join(',');
  return {
    /** For a gateway. */
    settings: {
      redisUrl: `redis${certificate ? 's' : ''}${kind}://${credentials}@${hosts}${rest}`,
      redisCaFile: certificate?.certFile,
    },
    stop: () => Promise.all(all.map((node) => node.kill())),
  };
}

export async function startStandalone(security: Security) {
  const node = await startNode(security, []);
  return { ...describeNodes(security, '', [node], [node], '/3'), node };
}

const untilInSync = (replica: Node) => untilAnswer(() => replica.admin.info('replication'), /link_status:up/);

/** Stops a replica from following, so that its primary's next writes die with the primary. */
export async function holdBack(replica: Node): Promise<void> {
  await replica.admin.config('SET', 'masterauth', 'wrong');
  await replica.admin.client('KILL', 'TYPE', 'master');
  await untilAnswer(() => replica.admin.info('replication'), /link_status:down/);
}

/** A primary, a replica and three sentinels. */
export async function startSentinel(security: Security) {
  const first = await startNode(security, []);
  const nodes = [first, await startNode(security, [`replicaof 127.0.0.1 ${first.port}`])];
  await untilInSync(nodes[1]);
  const watch = [
    `sentinel monitor ${NAME} 127.0.0.1 ${first.port} 2`,
    `sentinel auth-pass ${NAME} ${ADMIN_PASSWORD}`,
    `sentinel down-after-milliseconds ${NAME} 4000`,
    `sentinel failover-timeout ${NAME} 5000`,
  ];
  const sentinels = await Promise.all([0, 1, 2].map(() => startNode(security, watch, { sentinel: true })));
  const command = (sentinel: Node, ...args: string[]) => sentinel.admin.call('SENTINEL', ...args);
  for (const sentinel of sentinels) {
    await untilAnswer(() => command(sentinel, 'MASTER', NAME), /num-slaves,1,num-other-sentinels,2/);
  }

  const rest = `/${NAME}?sentinelPassword=${SENTINEL_PASSWORD}`;
  return {
    ...describeNodes(security, '+sentinel', sentinels, [...sentinels, ...nodes], rest),
    /** The first is the primary at the start. */
    nodes,
    /** Asks for a failover while the primary is well. */
    failOver: () => untilAnswer(() => command(sentinels[0], 'FAILOVER', NAME), /^OK$/),
    async untilPrimaryIs({ port }: Node) {
      for (const sentinel of sentinels)
        await untilAnswer(() => command(sentinel, 'GET-MASTER-ADDR-BY-NAME', NAME), new RegExp(`,${port}$`));
    },
    untilInSync,
  };
}

/** Three primaries, and a replica of the one that holds hushgate's keys. */
export async function startCluster(security: Security) {
  const busPorts = await Promise.all([0, 1, 2, 3].map(freePort));
  const lines = ['cluster-enabled yes', 'cluster-node-timeout 4000', 'cluster-replica-validity-factor 0'];
  const nodes = await Promise.all(busPorts.map((port) => startNode(security, [...lines, `cluster-port ${port}`])));
  const [primaries, replica] = [nodes.slice(0, 3), nodes[3]];
  const command = (node: Node, ...args: (string | number)[]) => node.admin.call('CLUSTER', ...args);
  const share = Math.ceil(SLOTS / primaries.length);
  for (const [index, node] of nodes.entries()) {
    if (node !== replica) await command(node, 'ADDSLOTSRANGE', index * share, Math.min((index + 1) * share, SLOTS) - 1);
    await command(node, 'SET-CONFIG-EPOCH', index + 1);
  }
  for (const [index, { port }] of nodes.entries())
    for (const other of nodes.slice(0, index)) await command(other, 'MEET', '127.0.0.1', port, busPorts[index]);

  const slotOf = async (name: string) => Number(await command(replica, 'KEYSLOT', name));
  /** As the slots were shared out at the start. */
  const ownerOf = async (name: string) => primaries[Math.floor((await slotOf(name)) / share)];
  const idOf = async (node: Node) => `${await command(node, 'MYID')}`;
  const home = await ownerOf('{hushgate}');
  await untilAnswer(async () => command(replica, 'REPLICATE', await idOf(home)), /^OK$/);
  await untilInSync(replica);
  for (const node of nodes) {
    await untilAnswer(() => command(node, 'INFO'), /cluster_state:ok/);
    await untilAnswer(() => command(node, 'NODES'), /slave/);
  }

  return {
    ...describeNodes(security, '+cluster', primaries, nodes),
    primaries,
    home,
    replica,
    ownerOf,
    /** Gives the slot of a channel, which holds no keys, to another primary. */
    async moveSlotOf(channel: string, to: Node) {
      const [slot, from, id] = [await slotOf(channel), await ownerOf(channel), await idOf(to)];
      await command(to, 'SETSLOT', slot, 'IMPORTING', await idOf(from));
      await command(from, 'SETSLOT', slot, 'MIGRATING', id);
      for (const node of new Set([to, from, ...primaries])) await command(node, 'SETSLOT', slot, 'NODE', id);
    },
  };
}
