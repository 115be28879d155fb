/** Limits what a client can do in Engine.IO, the layer under Socket.IO, which answers some packets by itself. */
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Server, Socket } from 'socket.io';
import { type ServerOptions, type WebSocket, WebSocketServer } from 'ws';
import type { Config } from '../../shared/settings/config.ts';
import { readInTurns } from '../http/bodies.ts';
import { readableFrameBytes } from './read-frame.ts';
import { readSocketInTurns } from './read-in-turns.ts';

export type EngineSession = Socket['conn'];

/** Maps the id of each paused long-polling session to the requests that wait for reading to resume. */
export type PausedPolls = Map<string, (() => void)[]>;

/** Clients are told to put at most this much in one long-polling request. Until they authenticate, they must. */
export const POLL_BYTES = 128 * 1024;
/** Engine.IO decodes all packets of a request at once. The shortest events fill `POLL_BYTES` with fewer than this. */
const MAX_PACKETS_PER_POLL = 16_384;
const PACKET_SEPARATOR = 0x1e;
/** A client needs a few packets besides events, to connect, to upgrade and to answer pings. */
const MAX_CONTROL_PACKETS_PER_SECOND = 100;
const EVENT_PREFIX = Buffer.from('42').readUInt16BE();

/** Returns a function that counts one packet, and calls `drop` when there were too many in one second. */
function countControlPackets(drop: () => void): () => void {
  let count = 0;
  let since = 0;
  return () => {
    const now = performance.now();
    if (now - since >= 1000) [count, since] = [0, now];
    if (++count === MAX_CONTROL_PACKETS_PER_SECOND) drop();
  };
}

/** Returns the WebSocket server class for Engine.IO. It sees every frame, also those of an upgrade that is under way. */
export function webSocketServerFor(config: Config): typeof WebSocketServer<typeof WebSocket> {
  return class extends WebSocketServer {
    constructor(options?: ServerOptions) {
      super({ ...options, maxPayload: readableFrameBytes(config) });
    }

    override handleUpgrade(...[request, socket, head, opened]: Parameters<WebSocketServer['handleUpgrade']>): void {
      super.handleUpgrade(request, socket, head, (ws) => {
        limitWebSocket(ws, socket);
        opened(ws, request);
      });
    }
  };
}

function limitWebSocket(ws: WebSocket, socket: Duplex): void {
  readSocketInTurns(ws, socket);
  const count = countControlPackets(() => ws.removeAllListeners('message').terminate());
  ws.on('ping', count).on('pong', count);
  ws.on('message', (data: Buffer) => {
    if (data.length < 2 || data.readUInt16BE() !== EVENT_PREFIX) count();
  });
}

/** Holds back the long-polling requests of paused sessions, and limits the packets in the others. */
export function limitPolling({ engine }: Server): PausedPolls {
  const pausedPolls: PausedPolls = new Map();
  engine.use((request: IncomingMessage, _response: unknown, next: () => void) => {
    if (request.method !== 'POST') return next();
    const read = () => {
      next();
      limitPackets(request);
    };
    const waiting = pausedPolls.get(new URLSearchParams(request.url?.split('?')[1]).get('sid') ?? '');
    // A client may have only one POST open. A second one is passed to Engine.IO, which refuses it as the protocol
    // requires.
    if (waiting?.length === 0) waiting.push(read);
    else read();
  });

  engine.on('connection', (session: EngineSession) => {
    if (session.transport.name !== 'polling') return;
    const count = countControlPackets(() => session.close(true));
    session.on('packet', ({ type, data }: { type: string; data?: unknown }) => {
      if (type !== 'message' || typeof data !== 'string' || !data.startsWith('2')) count();
    });
  });
  return pausedPolls;
}

function limitPackets(request: IncomingMessage): void {
  let packets = 0;
  readInTurns(request).on('data', (chunk: Buffer) => {
    for (let at = 0; at < chunk.length; at++) if (chunk[at] === PACKET_SEPARATOR) packets++;
    if (packets > MAX_PACKETS_PER_POLL) request.removeAllListeners('end').destroy();
  });
}

/** Lets an authenticated session post frames of any readable size. Engine.IO has no API for one session's limit. */
export function allowLargePolls({ transport }: EngineSession, config: Config): void {
  const maxHttpBufferSize = Math.max(POLL_BYTES, readableFrameBytes(config));
  Reflect.set(transport, 'opts', { ...Reflect.get(transport, 'opts'), maxHttpBufferSize });
}

/** Closes every session now. Engine.IO alone would keep a timer for each closing session that still has to poll. */
export function closeSessions({ engine }: Server): void {
  const sessions: Record<string, EngineSession> = Reflect.get(engine, 'clients');
  for (const { transport } of Object.values(sessions)) Reflect.get(transport, 'shouldClose')?.();
  engine.close();
}
