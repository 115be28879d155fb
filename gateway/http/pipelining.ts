import type { IncomingMessage, Server, ServerResponse } from 'node:http';

const MAX_WAITING_REQUESTS = 1024;

/**
 * Serves the requests of one socket one at a time. A client may send thousands without waiting for an answer, and Node
 * would start them all in one turn of the event loop. Call this after every listener for requests has been added.
 */
export function servePipelinedInTurns(server: Server): void {
  const listeners = server.listeners('request');
  const waiting = new WeakMap<object, number>();
  server.removeAllListeners('request').on('request', (request: IncomingMessage, response: ServerResponse) => {
    const serve = () => {
      for (const listener of listeners) listener.call(server, request, response);
    };
    // A response gets its socket when all earlier responses have been sent.
    if (response.socket) return serve();
    const { socket } = request;
    const count = (change: number) => waiting.set(socket, (waiting.get(socket) ?? 0) + change).get(socket) ?? 0;
    if (count(1) > MAX_WAITING_REQUESTS) return void socket.destroy();
    response.once('socket', () => {
      count(-1);
      setImmediate(() => socket.destroyed || serve());
    });
  });
}
