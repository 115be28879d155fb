import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A bad network between a client and a gateway, for the length of one test. */
export async function startRelay(target: { port: number }) {
  const sockets = new Set();
  const server = createServer((near) => {
    relay.attempts.push(performance.now());
    if (relay.down) return void near.destroy();
    const far = connect(target.port, '127.0.0.1');
    for (const [from, to, losing] of [
      [near, far, 'requests'],
      [far, near, 'replies'],
    ]) {
      sockets.add(from);
      from.on('data', (chunk) => relay.losing.includes(losing) || to.write(chunk));
      from.on('error', () => {}).on('close', () => to.end());
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const relay = {
    url: `http://127.0.0.1:${server.address().port}`,
    /** When each connection came. */
    attempts: [],
    /** New connections are dropped. */
    down: false,
    /** Which of `requests` and `replies` vanish, with the connection left open. */
    losing: [],
    /** Breaks the open connections, and stops losing. */
    cut({ stayDown = false } = {}) {
      for (const socket of sockets) socket.destroy();
      relay.losing = [];
      relay.down = stayDown;
    },
  };
  onTestFinished(() => {
    relay.cut();
    server.close();
  });
  return relay;
}
