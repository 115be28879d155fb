// A Socket.IO chat with a page of its own. The one call to io.use is all that it does about moderation.
import { createServer } from 'node:http';
import { createClient, socketIoMiddleware } from 'hushgate/client';
import { Server } from 'socket.io';

const PAGE = `<!doctype html>
<meta charset="utf-8">
<title>Chat</title>
<ul></ul>
<form><input aria-label="Message" autofocus> <button>Send</button></form>
<script src="/socket.io/socket.io.js"></script>
<script>
  const [list, form, input] = document.querySelectorAll('ul, form, input');
  const show = (line) => list.append(Object.assign(document.createElement('li'), { textContent: line }));
  const socket = io({ auth: { name: new URLSearchParams(location.search).get('name') } });
  socket.on('chat', ({ name, text }) => show(name + ': ' + text));
  socket.on('connect_error', ({ message }) => show('Not connected: ' + message));
  socket.on('refused', ({ message }) => show('Not sent: ' + message));
  form.onsubmit = (event) => {
    event.preventDefault();
    socket.emit('chat', { text: input.value });
    form.reset();
  };
</script>`;

const { HUSHGATE_URL: url, HUSHGATE_TOKEN: token, PORT: port = 3000 } = process.env;
const hushgate = createClient({ url, token });
hushgate.on('disconnect', (error) => console.error(error.message));
hushgate.on('close', (error) => console.error(error?.message));

const http = createServer((_request, response) => response.setHeader('content-type', 'text/html').end(PAGE));
const io = new Server(http);

// A real chat takes the name from its own login.
const nameOf = ({ handshake: { auth } }) => (typeof auth.name === 'string' ? auth.name : 'guest');

io.use(
  socketIoMiddleware(hushgate, {
    event: 'chat',
    field: 'text',
    name: nameOf,
    context: (socket) => ({ user: nameOf(socket) }),
    onShadowed: (socket, { text }) => socket.emit('chat', { name: nameOf(socket), text }),
  }),
);

io.on('connection', (socket) => {
  socket.on('chat', ({ text }) => io.emit('chat', { name: nameOf(socket), text }));
});

http.listen(Number(port), '127.0.0.1', () => console.log(`Listening on http://127.0.0.1:${http.address().port}`));
