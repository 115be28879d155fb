// One room that moderates nothing: a plain loop over its `ws` members, and Socket.IO's own broadcast for the others.
import { randomUUID } from 'node:crypto';
import { Server } from 'socket.io';
import { type WebSocket, WebSocketServer } from 'ws';
import { announcedServer } from './announce.ts';

const server = announcedServer();
const members = new Set<WebSocket>();

const io = new Server(server, { destroyUpgrade: false }).on('connection', (socket) => {
  socket.on('join', ({ room }, acknowledge) => acknowledge(void socket.join(room)));
});

const wss = new WebSocketServer({ noServer: true });
server.on('upgrade', (request, tcp, head) => {
  if (request.url === '/ws') wss.handleUpgrade(request, tcp, head, serve);
});

function serve(socket: WebSocket): void {
  socket.send('{"type":"ready"}');
  socket.on('close', () => members.delete(socket));
  socket.on('message', (data) => {
    const { type, room, user, text } = JSON.parse(data.toString());
    if (type === 'join') members.add(socket);
    else {
      const message = { type: 'message', messageId: randomUUID(), room, user, text, at: Date.now() };
      const json = JSON.stringify(message);
      for (const member of members) member.send(json);
      io.to(room).emit('message', message);
    }
    socket.send('{"type":"ok"}');
  });
}
