import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { type Config, flagOf, variableOf } from '../../shared/settings/config.ts';

/** The backlog is large so that many clients can reconnect at once. The operating system may lower it. */
const BACKLOG = 4096;

/** Starts listening, and returns the host and port as they are written in a URL. */
export async function listen(server: Server, config: Config, setting: 'port' | 'metricsPort'): Promise<string> {
  const { host, [setting]: port } = config;
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new HushgateError(
      'unavailable',
      taken
        ? `port ${port} on ${host} is in use; choose another with ${flagOf(setting)} or ${variableOf(setting)}`
        : `cannot listen on ${host}, port ${port} (${messageOf(error)}); check --host and ${flagOf(setting)}`,
    );
  }
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `${reachable.includes(':') ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`;
}

/**
 * Returns a function that closes the server and all of its sockets. Node's own method would leave out the sockets that
 * were upgraded, and those that are still in their TLS handshake.
 */
export function prepareClose(server: Server): () => Promise<void> {
  const sockets = new Set<Socket>();
  function forget(this: Socket): void {
    sockets.delete(this);
  }
  server.on('connection', (socket) => sockets.add(socket.on('close', forget)));
  return () =>
    new Promise((resolve) => {
      server.close(() => resolve());
      for (const socket of sockets) socket.destroy();
    });
}
