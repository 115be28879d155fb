// A game server on plain WebSockets that delivers its own chat. It asks hushgate what may be shown, and carries out
// what moderators decide. Players connect to ws://127.0.0.1:8080/?name=player-1&match=m1 and send text.
import { createClient } from 'hushgate/client';
import { WebSocketServer } from 'ws';

const { HUSHGATE_URL: url, HUSHGATE_TOKEN: token, PORT: port = 8080 } = process.env;
const hushgate = createClient({ url, token });
hushgate.on('disconnect', (error) => console.error(error.message));

const server = new WebSocketServer({ host: '127.0.0.1', port: Number(port), maxPayload: 4096 });
const matchOf = new WeakMap();

function broadcast(match, event) {
  for (const player of server.clients) if (matchOf.get(player) === match) player.send(JSON.stringify(event));
}

server.on('connection', (player, request) => {
  // A real game takes these from its own login.
  const query = new URLSearchParams(request.url.split('?')[1]);
  const user = query.get('name') ?? 'guest';
  const room = query.get('match') ?? 'lobby';
  matchOf.set(player, room);
  const refuse = (reason) => player.send(JSON.stringify({ type: 'refused', reason }));

  player.on('error', (error) => console.error(error.message));
  player.on('message', async (typed) => {
    try {
      // Verdicts come in the order of the calls, so the chat keeps its order.
      const { action, text, messageId, shadow } = await hushgate.moderate(String(typed), { user, room });
      const event = { type: 'chat', messageId, user, text };
      if (shadow) player.send(JSON.stringify(event));
      else if (action === 'hold' || action === 'block') refuse(action);
      else broadcast(room, event);
    } catch (error) {
      refuse(error.code);
    }
  });
});

hushgate.on('decision', ({ decision, action, messageId, room, user, text }) => {
  if (decision === 'remove') broadcast(room, { type: 'retract', messageId });
  if (decision === 'dismiss' && action === 'mask') broadcast(room, { type: 'restore', messageId, text });
  if (decision === 'dismiss' && action === 'hold') broadcast(room, { type: 'chat', messageId, user, text });
});
await hushgate.subscribe('decisions');

console.log(`Listening on ws://127.0.0.1:${server.address().port}`);
