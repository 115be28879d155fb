// A plain `ws` server that parses each request and answers it. It moderates nothing.
import { WebSocketServer } from 'ws';
import { announcedServer } from './announce.ts';

new WebSocketServer({ server: announcedServer() }).on('connection', (socket) => {
  socket.send('{"type":"ready"}');
  socket.on('message', (data) => {
    const { id, text } = JSON.parse(data.toString());
    socket.send(JSON.stringify({ type: 'verdict', id, text }));
  });
});
