/** Makes ioredis's Cluster client behave like its single connection where the gateway depends on that. */
import { type Cluster, Command, type Redis } from 'ioredis';

/**
 * When a connection closes, a Cluster client always sends its unanswered commands again, although they may have run.
 * This function fails those commands instead. Commands that were never written are still tried on the next node.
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
 * Reports when the connection to the primary that holds `key` ends, and when a new primary is found. A Cluster client
 * emits no event for a failover, so a new primary is noticed at the next refresh of the slots.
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
