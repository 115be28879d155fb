import { type IncomingMessage, type Server, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type RawData, WebSocket, WebSocketServer } from 'ws';
import { asRefusal, ERROR_STATUS, HushgateError } from '../../shared/errors.ts';
import { CLOSE_CODES, type CloseReason } from '../../shared/protocol/frames.ts';
import type { Config } from '../../shared/settings/config.ts';
import { bearerToken } from '../access/access.ts';
import type { Connection, Transport } from './connection.ts';
import type { Connections } from './connections.ts';
import { readableFrameBytes, readFrame } from './read-frame.ts';
import { readSocketInTurns } from './read-in-turns.ts';
import { joinFrames, oncePerPush, pongFrame } from './text-frames.ts';

/** Serves `/ws`, and refuses every upgrade that is neither for it nor for Socket.IO. */
export function serveWs(server: Server, connections: Connections, config: Config): void {
  const wss = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: readableFrameBytes(config),
  });

  server.on('upgrade', async (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const [path] = (request.url ?? '').split('?');
    if (path.startsWith('/socket.io/')) return;
    socket.on('error', ignore);
    try {
      if (path !== '/ws') throw new HushgateError('not_found', 'WebSockets are served at /ws');
      const refusal = connections.refusalOf(request);
      if (refusal) throw refusal;
      const { authorization } = request.headers;
      const identity = authorization === undefined ? undefined : await connections.admit(bearerToken(authorization));
      const noRoom = identity && connections.capacity.refusalOf(identity);
      if (noRoom) throw noRoom;
      wss.handleUpgrade(request, socket, head, (ws) => {
        const { connection } = new WsTransport(ws, socket, connections, config);
        if (identity) connection.welcome(identity);
      });
    } catch (error) {
      refuseUpgrade(socket, asRefusal(error));
    }
  });
}

function refuseUpgrade(socket: Duplex, { code, message }: HushgateError): void {
  const status = ERROR_STATUS[code];
  const body = JSON.stringify({ error: { code, message } });
  const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}`;
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}

/** Socket errors need no handling, because a socket that fails also emits `close`. */
function ignore(): void {}

const frameOfPush = oncePerPush((_type, json) => joinFrames([json]));

/**
 * A large burst is written in pieces of about this many bytes, so that the limit on unsent bytes is checked during it.
 */
const MAX_WRITE = 256 * 1024;

/** Reads frames through `ws`, but encodes its own frames and writes them once in each turn of the event loop. */
class WsTransport implements Transport {
  /** The transports that have frames to write at the end of this turn of the event loop. */
  static #pendingWriters: WsTransport[] = [];

  readonly connection: Connection;
  readonly #ws: WebSocket;
  readonly #socket: Duplex;
  readonly #config: Config;
  #outbox: (string | Buffer)[] | undefined = undefined;
  #outboxSize = 0;
  #heard = true;
  #pinged = false;
  #quietSince = 0;

  constructor(ws: WebSocket, socket: Duplex, connections: Connections, config: Config) {
    this.#ws = ws;
    this.#socket = socket;
    this.#config = config;
    const place = connections.capacity.enter(() => {
      this.close('auth_timeout');
      ws.terminate();
    });
    this.connection = connections.open(this, place);
    readSocketInTurns(ws, socket);
    ws.on('message', this.#onMessage.bind(this));
    // Pongs go the same way as all other frames, so that they are within the limit on unsent bytes.
    ws.on('ping', (data) => {
      this.#queue(pongFrame(data));
      this.connection.countFrame(0);
    });
    ws.on('pong', () => {
      this.#heard = true;
      this.connection.countFrame(0);
    });
    ws.on('close', () => this.connection.closed());
    ws.on('error', ignore);
    socket.on('drain', () => this.connection.adjustReading());
  }

  get congested(): boolean {
    return this.#socket.writableLength > this.#config.maxUnsentBytes / 4;
  }

  parse(bytes: Buffer | undefined, authenticated: boolean): unknown {
    return bytes && readFrame(bytes, this.#config, authenticated);
  }

  send(json: string): void {
    this.#queue(json);
  }

  push(type: string, json: string): void {
    this.#queue(frameOfPush(type, json));
  }

  pause(): void {
    this.#ws.pause();
  }

  resume(): void {
    this.#ws.resume();
  }

  close(reason: CloseReason): void {
    this.#write();
    this.#ws.close(CLOSE_CODES[reason], reason);
  }

  tick(now: number): void {
    if (this.#heard) {
      this.#heard = this.#pinged = false;
      this.#quietSince = now;
    } else if (now - this.#quietSince >= this.#config.pingInterval) {
      if (this.#pinged) this.#ws.terminate();
      else if (this.#ws.readyState === WebSocket.OPEN) this.#ws.ping();
      this.#pinged = true;
      this.#quietSince = now;
    }
  }

  #onMessage(data: RawData, isBinary: boolean): void {
    this.#heard = true;
    // With the default `binaryType`, a message is always one buffer.
    const bytes = data as Buffer;
    this.connection.receive(isBinary ? undefined : bytes, bytes.length);
  }

  #queue(item: string | Buffer): void {
    if (this.#outbox) this.#outbox.push(item);
    else {
      this.#outbox = [item];
      if (WsTransport.#pendingWriters.push(this) === 1) process.nextTick(WsTransport.#writeAll);
    }
    this.#outboxSize += item.length;
    if (this.#outboxSize >= MAX_WRITE) this.#write();
  }

  static #writeAll(): void {
    const writers = WsTransport.#pendingWriters;
    WsTransport.#pendingWriters = [];
    for (const transport of writers) transport.#write();
  }

  #write(): void {
    const outbox = this.#outbox;
    this.#outbox = undefined;
    this.#outboxSize = 0;
    if (!outbox || this.#ws.readyState !== WebSocket.OPEN) return;
    // Writing directly is safe, because `ws` also writes only whole frames when compression is off.
    this.#socket.write(joinFrames(outbox));
    if (this.#socket.writableLength <= this.#config.maxUnsentBytes) return;
    // The close frame is queued behind the unsent data. `ws` destroys the socket if the client does not answer it.
    this.close('too_slow');
    this.connection.closed();
  }
}
