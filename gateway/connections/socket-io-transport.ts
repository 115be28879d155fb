import { Duplex } from 'node:stream';
import type { Socket } from 'socket.io';
import type { WebSocket } from 'ws';
import { CLOSE_CODES, type CloseReason, shouldReconnect } from '../../shared/protocol/frames.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { Place } from './capacity.ts';
import type { Connection, Transport } from './connection.ts';
import type { Connections } from './connections.ts';
import { allowLargePolls, type EngineSession, type PausedPolls } from './engine-io.ts';
import { readEvent, splitEvent } from './socket-io-packets.ts';
import { joinFrames, oncePerPush } from './text-frames.ts';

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

  constructor(socket: Socket, place: Place, connections: Connections, config: Config, pausedPolls: PausedPolls) {
    const { conn } = socket;
    this.#socket = socket;
    this.#config = config;
    this.#pausedPolls = pausedPolls;
    this.#sessionId = conn.transport.sid;
    this.#raw = rawSocketsOf(conn.transport);
    this.connection = connections.open(this, place);
    allowLargePolls(conn, config);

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
    // Every packet is counted here, so the replies that Socket.IO makes by itself are within the limit too.
    conn.on('packetCreate', ({ data = '', options }: CreatedPacket) =>
      this.#count(options.wsPreEncodedFrame?.[0].length ?? Buffer.byteLength(data) + 1),
    );
    conn.on('data', (packet: unknown) => this.#onPacket(packet));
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

  parse(json: string): unknown {
    return readEvent(json, this.#config);
  }

  send(json: string): void {
    this.push(JSON.parse(json).type, json);
  }

  push(type: string, json: string): void {
    const { packet, options } = packetOfPush(type, json);
    this.#socket.conn.write(packet, options);
  }

  pause(): void {
    this.#raw?.ws.pause();
    if (this.#socket.connected) this.#pausedPolls.set(this.#sessionId, []);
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

  #onPacket(packet: unknown): void {
    const event = splitEvent(packet);
    if (!event) return;
    const { ackId, json } = event;
    const acknowledge = ackId ? (reply: string) => this.#socket.conn.write(`3${ackId}[${reply}]`) : undefined;
    this.connection.receive(json, json.length, acknowledge);
  }

  #count(bytes: number): void {
    this.#buffered += bytes;
    if (this.#buffered + (this.#raw?.tcp.writableLength ?? 0) > this.#config.maxUnsentBytes) this.close('too_slow');
  }
}

interface CreatedPacket {
  data?: string;
  options: { wsPreEncodedFrame?: Buffer[] };
}

interface RawSockets {
  ws: WebSocket;
  tcp: Duplex;
}

/**
 * Finds the sockets under a session in private fields, because Engine.IO has no API to pause reading or to cork. Tests
 * fail if a new version of Engine.IO renames those fields.
 */
export function rawSocketsOf(transport: EngineSession['transport']): RawSockets | undefined {
  if (transport.name !== 'websocket') return undefined;
  // The WebSocket is not checked with `instanceof`, because Engine.IO may have its own copy of `ws`.
  const ws: WebSocket = Reflect.get(transport, 'socket');
  const tcp: unknown = Reflect.get(ws, '_socket');
  return tcp instanceof Duplex ? { ws, tcp } : undefined;
}
