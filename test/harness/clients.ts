/** Plain `ws` and `socket.io-client` clients behind one shape, so that a test can run over both. */
import { once } from 'node:events';
import { io } from 'socket.io-client';
import { WebSocket } from 'ws';

const PUSHES = ['message', 'retract', 'restore', 'decision', 'undo', 'sanction'];

/** Keeps what arrives, and hands it out in order. */
function mailbox() {
  const all = [];
  const waiting = [];
  let taken = 0;
  return {
    all,
    put(frame) {
      all.push(frame);
      if (waiting.length > 0) waiting.shift()(all[taken++]);
    },
    next: () => (taken < all.length ? Promise.resolve(all[taken++]) : new Promise((resolve) => waiting.push(resolve))),
  };
}

/** With a token, resolves once the gateway is `ready`. Without one, the test authenticates, or not. */
export async function connectWs(gateway: { wsUrl: string }, token?: string, options = {}) {
  const socket = new WebSocket(gateway.wsUrl, {
    headers: token ? { authorization: `Bearer ${token}` } : {},
    ...options,
  });
  const replies = mailbox();
  const pushes = mailbox();
  socket.on('message', (data) => {
    const frame = JSON.parse(data.toString());
    (PUSHES.includes(frame.type) ? pushes : replies).put(frame);
  });
  const closed = new Promise((resolve) => socket.on('close', (code, reason) => resolve({ code, reason: `${reason}` })));
  await once(socket, 'open');
  socket.on('error', () => {});
  if (token) await replies.next();
  return {
    socket,
    /** Every push so far. */
    pushes: pushes.all,
    nextPush: pushes.next,
    /** Sends an object as JSON, or a string or bytes as they are, and gives the next reply. */
    request(frame) {
      socket.send(typeof frame === 'string' || Buffer.isBuffer(frame) ? frame : JSON.stringify(frame));
      return replies.next();
    },
    closed,
    close: () => socket.terminate(),
  };
}

export async function connectSocketIo(gateway: { url: string }, token?: string, options = {}) {
  const socket = io(gateway.url, {
    auth: { token },
    transports: ['websocket'],
    reconnection: false,
    forceNew: true,
    ...options,
  });
  const pushes = mailbox();
  for (const type of PUSHES) socket.on(type, pushes.put);
  let closing = {};
  socket.on('closing', (frame) => {
    closing = frame;
  });
  const closed = new Promise((resolve) => socket.on('disconnect', () => resolve(closing)));
  await new Promise((resolve, reject) => socket.on('ready', resolve).on('connect_error', reject)).catch((error) => {
    socket.close();
    throw error;
  });
  return {
    socket,
    pushes: pushes.all,
    nextPush: pushes.next,
    request: ({ type, ...fields }) => socket.emitWithAck(type, fields),
    closed,
    close: () => void socket.close(),
  };
}

/** For `describe.each`. */
export const TRANSPORTS = [
  { transport: 'ws', connect: connectWs },
  { transport: 'Socket.IO', connect: connectSocketIo },
  {
    transport: 'Socket.IO by long-polling',
    connect: (gateway, token, options = {}) => connectSocketIo(gateway, token, { transports: ['polling'], ...options }),
  },
];
