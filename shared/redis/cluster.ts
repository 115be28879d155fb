/** Where ioredis's Cluster differs from its single connection in ways that matter here. */
import { type Cluster, Command, type Redis } from 'ioredis';

/**
 * A Cluster sends a command again when its connection closes, whatever the options say, although it may have run.
 * This fails such commands first. Those that were never written are still tried on the next node.
 */
export function neverResend(cluster: Cluster): void {
  cluster.on('+node', (node: Redis) => {
    const failWritten = () => {
      for (const { command } of node.commandQueue.splice(0, node.commandQueue.length) ?? [])
        command.reject(new Error('Connection is closed before Redis answered'));
    };
    // Until it is ready, a connection writes only its own handshake.
    node.on('ready', () => node.stream.prependOnceListener('close', failWritten));
  });
}

/**
 * A Cluster stays ready through a failover, and emits nothing. This tells when the connection to the primary that holds
 * `key` ends, and when there is another: at the latest, with the next refresh of the slots.
 */
export function watchPrimaryOf(cluster: Cluster, key: string, on: { lost(): void; found(): void }): void {
  const slot = Number(new Command('get', [key]).getSlot());
  let known: Redis | undefined;
  cluster.on('refresh', () => {
    const address = cluster.slots[slot]?.[0];
    const primary = cluster.nodes('master').find(({ options }) => `${options.host}:${options.port}` === address);
    if (primary?.status !== 'ready' || primary === known) return;
    known = primary;
    on.found();
  });
  cluster.on('-node', (node: Redis) => node === known && cluster.status === 'ready' && on.lost());
}
