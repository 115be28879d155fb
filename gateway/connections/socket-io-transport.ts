import { Duplex } from 'node:stream';
import type { Socket } from 'socket.io';
import type { WebSocket } from 'ws';
import { isFields } from '../../shared/fields.ts';
import { CLOSE_CODES, type CloseReason, shouldReconnect } from '../../shared/protocol/frames.ts';
import type { Config } from '../../shared/settings/config.ts';
import { toJson } from '../moderation/input.ts';
import type { Connection, Transport } from './connection.ts';
import type { Connections } from './connections.ts';
import { joinFrames, oncePerPush } from './text-frames.ts';

/** Long-polling sessions that are not being read, each with the requests that wait for that to end. */
export type PausedPolls = Map<string, (() => void)[]>;

/** An event of the main namespace as Socket.IO's protocol writes it, with the frame that Engine.IO would make of it. */
const packetOfPush = oncePerPush((type, json) => {
  const packet = `2["${type}",${json}]`;
  return { packet, options: { compress: false, wsPreEncodedFrame: [joinFrames([`4${packet}`])] } };
});

export class SocketIoTransport implements Transport {
  readonly connection: Connection;
  readonly #socket: Socket;
  readonly #config: Config;
  readonly #pausedPolls: PausedPolls;
  readonly #sessionId: string;
  /** What the session runs on, once that is a WebSocket. */
  #wire: Wire | undefined;
  /** Handed to Engine.IO, which has not yet handed it on. */
  #buffered = 0;
  #closing = false;

  constructor(socket: Socket, connections: Connections, config: Config, pausedPolls: PausedPolls) {
    const { conn } = socket;
    this.#socket = socket;
    this.#config = config;
    this.#pausedPolls = pausedPolls;
    this.#sessionId = conn.transport.sid;
    this.#wire = wireOf(conn.transport);
    this.connection = connections.open(this);

    conn.on('upgrade', () => {
      this.#wire = wireOf(conn.transport);
      if (pausedPolls.has(this.#sessionId)) this.#wire?.ws.pause();
    });
    // Engine.IO sends its buffer between these two events, a write for each packet unless the socket is corked.
    conn.on('flush', () => this.#wire?.tcp.cork());
    conn.on('drain', () => {
      this.#wire?.tcp.uncork();
      this.#buffered = 0;
      this.connection.adjustReading();
    });
    socket.onAny((type: unknown, ...args: unknown[]) => this.#onEvent(type, args));
    socket.on('disconnect', () => {
      this.resume();
      this.connection.closed();
      // A client may leave the namespace and keep the session, which then has no deadline and no owner.
      conn.close();
    });
  }

  get congested(): boolean {
    return this.#buffered > this.#config.maxUnsentBytes / 4;
  }

  send(json: string): void {
    this.push(JSON.parse(json).type, json);
  }

  push(type: string, json: string): void {
    const { packet, options } = packetOfPush(type, json);
    this.#count(options.wsPreEncodedFrame[0].length);
    this.#socket.conn.write(packet, options);
  }

  pause(): void {
    this.#wire?.ws.pause();
    this.#pausedPolls.set(this.#sessionId, []);
  }

  resume(): void {
    this.#wire?.ws.resume();
    for (const next of this.#pausedPolls.get(this.#sessionId) ?? []) next();
    this.#pausedPolls.delete(this.#sessionId);
  }

  /** Socket.IO has no close codes. Its client comes back after losing the transport, and not after a disconnect. */
  close(reason: CloseReason): void {
    if (this.#closing) return;
    this.#closing = true;
    const code = CLOSE_CODES[reason];
    this.#socket.emit('closing', { code, reason });
    if (shouldReconnect(code)) this.#socket.conn.close(reason === 'too_slow');
    else this.#socket.disconnect(true);
  }

  #onEvent(type: unknown, args: unknown[]): void {
    const last = args.at(-1);
    const payload = (typeof args[0] === 'function' ? undefined : args[0]) ?? {};
    const json = toJson(payload);
    const bytes = json === undefined ? Number.POSITIVE_INFINITY : Buffer.byteLength(json);
    const acknowledge = (reply: string) => {
      this.#count(Buffer.byteLength(reply));
      (last as (reply: unknown) => void)(JSON.parse(reply));
    };
    this.connection.receive(
      isFields(payload) ? { ...payload, type } : undefined,
      bytes,
      typeof last === 'function' ? acknowledge : undefined,
    );
  }

  #count(bytes: number): void {
    this.#buffered += bytes;
    if (this.#buffered + (this.#wire?.tcp.writableLength ?? 0) > this.#config.maxUnsentBytes) this.close('too_slow');
  }
}

interface Wire {
  ws: WebSocket;
  tcp: Duplex;
}

/** Engine.IO offers no way to stop reading or to cork, so this reaches past it. Tests fail if an upgrade moves them. */
function wireOf(transport: Socket['conn']['transport']): Wire | undefined {
  if (transport.name !== 'websocket') return undefined;
  // Not `instanceof`: Engine.IO may have a copy of `ws` of its own.
  const ws: WebSocket = Reflect.get(transport, 'socket');
  const tcp: unknown = Reflect.get(ws, '_socket');
  return tcp instanceof Duplex ? { ws, tcp } : undefined;
}
