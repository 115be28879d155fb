import { readFileSync } from 'node:fs';
import { HushgateError, messageOf } from '../errors.ts';

/** The location and credentials of a Redis. It is plain data, so it can be posted to a thread. */
export interface RedisAddress {
  readonly topology: 'standalone' | 'sentinel' | 'cluster';
  /** Lists the server, the sentinels or some nodes of the cluster. It is empty for a Unix socket. */
  readonly nodes: { host: string; port: number }[];
  readonly socketPath?: string;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: { ca?: string };
  readonly sentinel?: { name: string; username?: string; password?: string };
}

const FORMS =
  'use redis://HOST:PORT/DB, redis+sentinel://HOST:PORT,HOST:PORT/NAME, redis+cluster://HOST:PORT,HOST:PORT or ' +
  'unix:///PATH, with rediss for TLS and USER:PASSWORD@ before the hosts';

// `URL` cannot parse several hosts. The groups here are TLS, topology, credentials, hosts, path and query.
const NETWORK_URL = /^redis(s)?(?:\+(sentinel|cluster))?:\/\/(?:(.*)@)?([^/?@]+)(?:\/([^?]*))?(?:\?(.*))?$/;

/** Parses a Redis URL. Its errors never repeat the URL, which may hold a password. */
export function parseRedisUrl(url: string, caFile?: string): RedisAddress {
  if (url.startsWith('unix:///'))
    return { topology: 'standalone', nodes: [], socketPath: url.slice('unix://'.length), db: 0 };
  const [, secure, kind, credentials = '', hosts, path = '', query] =
    NETWORK_URL.exec(url) ?? refuse('is not understood');
  const topology = kind === 'sentinel' || kind === 'cluster' ? kind : 'standalone';
  const nodes = hosts.split(',').map((node) => parseNode(node, topology === 'sentinel' ? 26_379 : 6379));
  const segments = path.split('/').filter(Boolean).map(unescaped);
  const name = topology === 'sentinel' ? (segments.shift() ?? refuse("lacks the primary's name")) : undefined;
  const [db = '0', ...rest] = segments;
  if (topology === 'standalone' && nodes.length > 1) refuse('names several hosts');
  if (!/^\d+$/.test(db) || rest.length > 0 || (topology === 'cluster' && db !== '0'))
    refuse('has a wrong database number');

  const [username, ...password] = credentials.split(':').map(unescaped);
  const parameters = new URLSearchParams(query);
  return {
    topology,
    nodes,
    db: Number(db),
    username: username || undefined,
    password: password.join(':') || undefined,
    tls: secure ? { ca: caFile && readAuthority(caFile) } : undefined,
    sentinel: name
      ? {
          name,
          username: parameters.get('sentinelUsername') ?? undefined,
          password: parameters.get('sentinelPassword') ?? undefined,
        }
      : undefined,
  };
}

/** Describes the address without its credentials, so that it can be printed or logged. */
export function describeRedis({ topology, nodes, socketPath }: RedisAddress): string {
  if (socketPath) return `unix://${socketPath}`;
  const hosts = nodes.map(({ host, port }) => `${host}:${port}`).join(',');
  return topology === 'standalone' ? hosts : `${topology} ${hosts}`;
}

function parseNode(node: string, defaultPort: number): { host: string; port: number } {
  const [, ipv6, host, port = defaultPort] =
    /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(node) ?? refuse('has a wrong host');
  if (Number(port) > 65_535) refuse('has a wrong port');
  return { host: ipv6 ?? host, port: Number(port) };
}

function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return refuse('has a % that should be written %25');
  }
}

function readAuthority(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    throw new HushgateError('bad_request', `cannot read HUSHGATE_REDIS_CA_FILE: ${messageOf(error)}`);
  }
}

function refuse(fault: string): never {
  throw new HushgateError('bad_request', `the Redis URL ${fault}: ${FORMS}`);
}
