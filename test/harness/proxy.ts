import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

interface Flow {
  readonly client: Socket;
  readonly server: Socket;
  subscribes: boolean;
  /** What was swallowed, in order; `undefined` while bytes pass. */
  held: (() => void)[] | undefined;
}

/** A network that can lose packets, between its own loopback port and `targetPort`. Neither end is told. */
export async function startProxy(targetPort: number) {
  const flows = new Set<Flow>();
  let swallowsNew = false;

  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const server = connect({ host: '127.0.0.1', port: targetPort, allowHalfOpen: true, noDelay: true });
    const flow: Flow = { client, server, subscribes: false, held: swallowsNew ? [] : undefined };
    const pass = (event: () => void) => (flow.held ? flow.held.push(event) : event());
    flows.add(flow);
    client.on('data', (bytes) => {
      flow.subscribes ||= /\r\ns?subscribe\r\n/i.test(bytes.toString('latin1'));
    });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      from.on('data', (bytes) => pass(() => to.write(bytes)));
      from.on('end', () => pass(() => to.end()));
      from.on('error', () => pass(() => to.destroy()));
      from.on('close', () => to.destroyed && flows.delete(flow));
    }
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');

  return {
    port: (listener.address() as AddressInfo).port,
    /** Nothing gets through, on open connections or new ones. */
    swallow() {
      swallowsNew = true;
      for (const flow of flows) flow.held ??= [];
    },
    /** The open connections that subscribed to a Redis channel go silent, and no others. Gives how many. */
    swallowSubscribers() {
      const subscribers = [...flows].filter((flow) => flow.subscribes);
      for (const flow of subscribers) flow.held ??= [];
      return subscribers.length;
    },
    /** New connections work. Those that were swallowed stay so. */
    admit() {
      swallowsNew = false;
    },
    /** All that was swallowed arrives after all, as when TCP sends it again. */
    heal() {
      swallowsNew = false;
      for (const flow of flows) {
        for (const event of flow.held ?? []) event();
        flow.held = undefined;
      }
    },
    stop() {
      listener.close();
      for (const { client, server } of flows) for (const socket of [client, server]) socket.destroy();
    },
  };
}
