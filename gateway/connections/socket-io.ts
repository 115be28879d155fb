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

/** Requests are JSON. Binary attachments come as packets of their own, and so would pass the limit on a frame. */
class JsonDecoder extends Decoder {
  constructor() {
    super({ maxAttachments: 0 });
  }
}

/** Serves Socket.IO at its default path. Gives the way to end the sessions that are left at a stop. */
export function serveSocketIo(server: HttpServer, connections: Connections, config: Config): () => void {
  const io = new Server(server, {
    parser: { Encoder, Decoder: JsonDecoder },
    serveClient: false,
    destroyUpgrade: false,
    connectTimeout: config.authTimeout,
    pingInterval: config.pingInterval,
    pingTimeout: config.pingInterval,
    maxHttpBufferSize: readableFrameBytes(config),
    // No cookie is involved, so any page may ask; `allowRequest` holds it to the allowed origins.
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
    // A client posts one at a time. A second is let through, to be refused as the protocol says.
    if (waiting && waiting.length === 0) waiting.push(next);
    else next();
  });

  // A session takes up a connection's place from its handshake, though it has none until its token is accepted.
  const arriving = new WeakMap<Socket['conn'], () => void>();
  io.engine.on('connection', (session: Socket['conn']) => {
    const release = connections.reserve();
    arriving.set(session.once('close', release), release);
  });

  // Socket.IO would make a socket of every CONNECT packet that comes while a token is being checked.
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
