/** Opens a WebSocket with the `ws` package in Node, and with the platform's own class elsewhere. */

export interface Socket {
  send(text: string): void;
  /** Closes the socket at once, without waiting for a peer that may be dead. */
  close(): void;
}

export interface SocketListener {
  opened(): void;
  received(text: string): void;
  closed(code: number, reason: string): void;
}

export type OpenSocket = (url: string, listener: SocketListener) => Socket;

/** The part of the WebSocket interface that `ws` and browsers have in common. */
interface StandardSocket extends Socket {
  addEventListener(
    type: 'open' | 'message' | 'error' | 'close',
    listener: (event: { data?: unknown; message?: string; code?: number; reason?: string }) => void,
  ): void;
}

export async function loadSockets(): Promise<OpenSocket> {
  if (!globalThis.process?.versions?.node) {
    const Standard: new (url: string) => StandardSocket = Reflect.get(globalThis, 'WebSocket');
    return (url, listener) => listen(new Standard(url), listener);
  }

  const { WebSocket } = await import('ws');
  return (url, listener) => {
    const ws = new WebSocket(url, { perMessageDeflate: false });
    let tcp: import('node:net').Socket | undefined;
    ws.once('upgrade', (response) => {
      tcp = response.socket;
    });
    listen(ws as StandardSocket, listener);
    return {
      send(text) {
        // Corking sends all requests from one turn of the event loop in a single write.
        if (tcp?.writableCorked === 0) {
          tcp.cork();
          process.nextTick(() => tcp?.uncork());
        }
        ws.send(text);
      },
      close() {
        ws.close(1000);
        ws.terminate();
      },
    };
  };
}

function listen(socket: StandardSocket, listener: SocketListener): Socket {
  let failure: string | undefined;
  socket.addEventListener('open', () => listener.opened());
  socket.addEventListener('message', ({ data }) => listener.received(String(data)));
  socket.addEventListener('error', ({ message }) => {
    failure = message;
  });
  socket.addEventListener('close', ({ code = 1006, reason }) => listener.closed(code, reason || failure || ''));
  return socket;
}
