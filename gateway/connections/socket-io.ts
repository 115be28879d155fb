import type { Server as HttpServer } from 'node:http';
import { Server } from 'socket.io';
import { Encoder } from 'socket.io-parser';
import { asRefusal } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';
import { bearerToken } from '../access/access.ts';
import type { Identity } from '../access/tokens.ts';
import type { Place } from './capacity.ts';
import type { Connections } from './connections.ts';
import { closeSessions, type EngineSession, limitPolling, POLL_BYTES, webSocketServerFor } from './engine-io.ts';
import { decoderFor, splitEvent } from './socket-io-packets.ts';
import { rawSocketsOf, SocketIoTransport } from './socket-io-transport.ts';

/** A session is closed after this many packets without being authenticated. */
const MAX_UNAUTHENTICATED_PACKETS = 16;

/** A session from its handshake until its token has been accepted. */
interface Arrival {
  readonly place: Place;
  checkingToken: boolean;
  /** Hands the session over to its connection. */
  end(): void;
}

/**
 * Serves Socket.IO at its default path. It returns a function that closes the remaining sessions when the gateway
 * stops.
 */
export function serveSocketIo(server: HttpServer, connections: Connections, config: Config): () => void {
  const io = new Server(server, {
    parser: { Encoder, Decoder: decoderFor(config) },
    wsEngine: webSocketServerFor(config),
    serveClient: false,
    destroyUpgrade: false,
    connectTimeout: config.authTimeout,
    pingInterval: config.pingInterval,
    pingTimeout: config.pingInterval,
    maxHttpBufferSize: POLL_BYTES,
    // No cookies are used, so CORS can allow every page. `allowRequest` enforces the allowed origins.
    cors: { origin: true },
    allowRequest(request, done) {
      const refusal = connections.refusalOf(request);
      done(refusal?.message, !refusal);
    },
  });
  const pausedPolls = limitPolling(io);

  const arrivals = new WeakMap<EngineSession, Arrival>();
  io.engine.on('connection', (session: EngineSession) => arrivals.set(session, arrive(session, connections)));

  io.use(async (socket, next) => {
    const arrival = arrivals.get(socket.conn);
    // Only one CONNECT packet is handled at a time. Otherwise each one sent during the token check would create a socket.
    if (!arrival || arrival.checkingToken) return void socket.conn.close();
    arrival.checkingToken = true;
    const { auth, headers } = socket.handshake;
    try {
      const identity = await connections.admit(auth.token ?? bearerToken(headers.authorization));
      connections.capacity.assign(arrival.place, identity);
      socket.data = identity;
      next();
    } catch (error) {
      arrival.checkingToken = false;
      const { code, message } = asRefusal(error);
      // Socket.IO's client tries again after a lost transport, but not after an error from here.
      if (code === 'unavailable') socket.conn.close();
      else next(Object.assign(new Error(message), { data: { code, message } }));
    }
  });

  io.on('connection', (socket) => {
    const { place, end } = arrivals.get(socket.conn) as Arrival;
    arrivals.delete(socket.conn);
    end();
    new SocketIoTransport(socket, place, connections, config, pausedPolls).connection.welcome(socket.data as Identity);
  });
  return () => closeSessions(io);
}

function arrive(session: EngineSession, { capacity }: Connections): Arrival {
  function drop(): void {
    const raw = rawSocketsOf(session.transport);
    session.close(true);
    raw?.ws.terminate();
  }
  const place = capacity.enter(drop);
  function leave(): void {
    capacity.leave(place);
    // A client that ignores the closing handshake would keep its socket for 30 s without holding a place.
    const raw = rawSocketsOf(session.transport);
    if (raw) setImmediate(() => raw.ws.terminate());
  }
  let packets = 0;
  function count(packet: unknown): void {
    if (splitEvent(packet) || ++packets > MAX_UNAUTHENTICATED_PACKETS) drop();
  }
  session.once('close', leave).on('data', count);
  return { place, checkingToken: false, end: () => void session.off('close', leave).off('data', count) };
}
