import { once } from 'node:events';
import type { Socket } from 'node:net';
import { WebSocket } from 'ws';

const AT_ONCE = 100;

/** A plain `ws` client, once its server is ready. The rivals ignore the token. */
export async function connect(url: string, token: string): Promise<WebSocket> {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/ws`, { headers: { authorization: `Bearer ${token}` } });
  await once(socket, 'message');
  return socket;
}

/** All that a socket sends in one turn leaves in one write. With a write for each, the load would be what is measured. */
export function sendInOneWrite(socket: WebSocket, json: string): void {
  const tcp: Socket = Reflect.get(socket, '_socket');
  if (tcp.writableCorked === 0) {
    tcp.cork();
    process.nextTick(() => tcp.uncork());
  }
  socket.send(json);
}

export async function openMany<Client>(count: number, open: (index: number) => Promise<Client>): Promise<Client[]> {
  const clients: Client[] = [];
  while (clients.length < count) {
    const length = Math.min(AT_ONCE, count - clients.length);
    clients.push(...(await Promise.all(Array.from({ length }, (_, offset) => open(clients.length + offset)))));
  }
  return clients;
}

/** Fails the run if the work is not done in time, which is how a dropped answer shows. */
export function orFail<Value>(work: Promise<Value>, failure: string): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(failure)), 120_000);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
