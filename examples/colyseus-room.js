// A Colyseus room with moderated chat. Players join "match" with the option `name`, and send "chat" with their text.
// It needs @colyseus/core@0.16 and @colyseus/ws-transport@0.16.
import { Room, Server, ServerError } from '@colyseus/core';
import { WebSocketTransport } from '@colyseus/ws-transport';
import { createClient } from 'hushgate/client';

const { HUSHGATE_URL: url, HUSHGATE_TOKEN: token, PORT: port = 2567 } = process.env;
const hushgate = createClient({ url, token });
hushgate.on('disconnect', (error) => console.error(error.message));

class Match extends Room {
  async onAuth(_player, { name }) {
    // A real game takes the name from its own login.
    const { action } = await hushgate.check(String(name), { kind: 'name' });
    if (action !== 'allow' && action !== 'flag') throw new ServerError(403, 'Please choose another name.');
    return { user: String(name) };
  }

  onCreate() {
    this.onMessage('chat', (player, typed) => this.#chat(player, String(typed)));
    this.stopListening = [
      hushgate.on('decision', (decision) => this.#carryOut(decision)),
      hushgate.on('sanction', ({ user, kind, lifted }) => {
        if (kind === 'ban' && !lifted) for (const player of this.clients) if (player.auth.user === user) player.leave();
      }),
    ];
  }

  onDispose() {
    for (const stop of this.stopListening) stop();
  }

  async #chat(player, typed) {
    const { user } = player.auth;
    try {
      // Verdicts come in the order of the calls, so the chat keeps its order.
      const { action, text, messageId, shadow } = await hushgate.moderate(typed, { user, room: this.roomId });
      if (shadow) player.send('chat', { messageId, user, text });
      else if (action === 'hold' || action === 'block') player.send('refused', action);
      else this.broadcast('chat', { messageId, user, text });
    } catch (error) {
      player.send('refused', error.code);
    }
  }

  #carryOut({ decision, action, messageId, room, user, text }) {
    if (room !== this.roomId) return;
    if (decision === 'remove') this.broadcast('retract', { messageId });
    if (decision === 'dismiss' && action === 'mask') this.broadcast('restore', { messageId, text });
    if (decision === 'dismiss' && action === 'hold') this.broadcast('chat', { messageId, user, text });
  }
}

await Promise.all([hushgate.subscribe('decisions'), hushgate.subscribe('sanctions')]);

const transport = new WebSocketTransport();
const server = new Server({ transport, greet: false });
server.define('match', Match);
await server.listen(Number(port), '127.0.0.1');
console.log(`Listening on ws://127.0.0.1:${transport.server.address().port}`);
