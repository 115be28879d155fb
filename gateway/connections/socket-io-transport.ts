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

/** Maps the id of each paused long-polling session to the requests that wait for reading to resume. */
export type PausedPolls = Map<string, (() => void)[]>;

/**
 * Encodes a push as a Socket.IO event of the main namespace, and also as the WebSocket frame that Engine.IO would
 * build.
 */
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
  /** The sockets under the session. This is `undefined` while the session uses long polling. */
  #raw: RawSockets | undefined;
  /** The number of bytes that were given to Engine.IO and are still in its buffer. */
  #buffered = 0;
  #closing = false;

  constructor(socket: Socket, connections: Connections, config: Config, pausedPolls: PausedPolls) {
    const { conn } = socket;
    this.#socket = socket;
    this.#config = config;
    this.#pausedPolls = pausedPolls;
    this.#sessionId = conn.transport.sid;
    this.#raw = rawSocketsOf(conn.transport);
    this.connection = connections.open(this);

    conn.on('upgrade', () => {
      this.#raw = rawSocketsOf(conn.transport);
      if (pausedPolls.has(this.#sessionId)) this.#raw?.ws.pause();
    });
    // Engine.IO sends its buffer between these two events. Corking the socket turns one write per packet into one in
    // all.
    conn.on('flush', () => this.#raw?.tcp.cork());
    conn.on('drain', () => {
      this.#raw?.tcp.uncork();
      this.#buffered = 0;
      this.connection.adjustReading();
    });
    socket.onAny((type: unknown, ...args: unknown[]) => this.#onEvent(type, args));
    socket.on('disconnect', () => {
      this.resume();
      this.connection.closed();
      // A client can leave the namespace and keep its session open. No timeout would close that session, so it is
      // closed here.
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
    this.#raw?.ws.pause();
    this.#pausedPolls.set(this.#sessionId, []);
  }

  resume(): void {
    this.#raw?.ws.resume();
    for (const next of this.#pausedPolls.get(this.#sessionId) ?? []) next();
    this.#pausedPolls.delete(this.#sessionId);
  }

  /**
   * Socket.IO has no close codes. Its client reconnects when the transport is lost, but not after a disconnect packet,
   * so the reason decides which of the two is used.
   */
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
    if (this.#buffered + (this.#raw?.tcp.writableLength ?? 0) > this.#config.maxUnsentBytes) this.close('too_slow');
  }
}

interface RawSockets {
  ws: WebSocket;
  tcp: Duplex;
}

/**
 * Finds the sockets under a session in private fields, because Engine.IO has no API to pause reading or to cork. Tests
 * fail if a new version of Engine.IO renames those fields.
 */
function rawSocketsOf(transport: Socket['conn']['transport']): RawSockets | undefined {
  if (transport.name !== 'websocket') return undefined;
  // The WebSocket is not checked with `instanceof`, because Engine.IO may have its own copy of `ws`.
  const ws: WebSocket = Reflect.get(transport, 'socket');
  const tcp: unknown = Reflect.get(ws, '_socket');
  return tcp instanceof Duplex ? { ws, tcp } : undefined;
}
