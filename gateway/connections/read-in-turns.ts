import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';

const BYTES_PER_TURN = 32 * 1024;

/**
 * Lets other sockets be served after each large read from this one. Node would read up to 2 MB in a row, which can be
 * hundreds of thousands of frames or fragments.
 */
export function readSocketInTurns(ws: WebSocket, socket: Duplex): void {
  socket.on('data', ({ length }: Buffer) => {
    if (length < BYTES_PER_TURN) return;
    socket.pause();
    setImmediate(() => ws.isPaused || socket.resume());
  });
}
