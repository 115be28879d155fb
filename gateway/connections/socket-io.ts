import type { Server as HttpServer, IncomingMessage } from 'node:http';
import { Server, type Socket } from 'socket.io';
import { Decoder, Encoder } from 'socket.io-parser';
import { asRefusal } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';
import { bearerToken } from '../access/access.ts';
import type { Identity } from '../access/tokens.ts';
import { readableFrameBytes } from './connection.ts';
import type { Connections } from './connections.ts';
import { type PausedPolls, SocketIoTransport } from './socket-io-transport.ts';

/**
 * Refuses binary attachments. Requests are JSON, and attachments come as separate packets that would avoid the frame
 * limit.
 */
class JsonDecoder extends Decoder {
  constructor() {
    super({ maxAttachments: 0 });
  }
}

/**
 * Serves Socket.IO at its default path. It returns a function that closes the remaining sessions when the gateway
 * stops.
 */
export function serveSocketIo(server: HttpServer, connections: Connections, config: Config): () => void {
  const io = new Server(server, {
    parser: { Encoder, Decoder: JsonDecoder },
    serveClient: false,
    destroyUpgrade: false,
    connectTimeout: config.authTimeout,
    pingInterval: config.pingInterval,
    pingTimeout: config.pingInterval,
    maxHttpBufferSize: readableFrameBytes(config),
    // No cookies are used, so CORS can allow every page. `allowRequest` enforces the allowed origins.
    cors: { origin: true },
    allowRequest(request, done) {
      const refusal = connections.refusalOf(request);
      done(refusal?.message, !refusal);
    },
  });

  const pausedPolls: PausedPolls = new Map();
  io.engine.use((request: IncomingMessage, _response: unknown, next: () => void) => {
    const waiting =
      request.method === 'POST' && pausedPolls.get(new URLSearchParams(request.url?.split('?')[1]).get('sid') ?? '');
    // A client may have only one POST open. A second one is passed to Engine.IO, which refuses it as the protocol
    // requires.
    if (waiting && waiting.length === 0) waiting.push(next);
    else next();
  });

  // A session counts towards the limit on connections from its handshake, before its token has been accepted.
  const arriving = new WeakMap<Socket['conn'], () => void>();
  io.engine.on('connection', (session: Socket['conn']) => {
    const release = connections.reserve();
    arriving.set(session.once('close', release), release);
  });

  // Only one CONNECT packet is handled at a time. Otherwise each one sent during the token check would create a socket.
  const claimed = new WeakSet<Socket['conn']>();
  io.use((socket, next) => {
    if (claimed.has(socket.conn)) return void socket.conn.close();
    claimed.add(socket.conn);
    const { auth, headers } = socket.handshake;
    connections.admit(auth.token ?? bearerToken(headers.authorization)).then(
      (identity) => {
        socket.data = identity;
        next();
      },
      (error) => {
        claimed.delete(socket.conn);
        const { code, message } = asRefusal(error);
        next(Object.assign(new Error(message), { data: { code, message } }));
      },
    );
  });

  io.on('connection', (socket) => {
    arriving.get(socket.conn)?.();
    new SocketIoTransport(socket, connections, config, pausedPolls).connection.welcome(socket.data as Identity);
  });
  return () => io.engine.close();
}
