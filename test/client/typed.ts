// Compiled, and never run, by package.full.test.ts.
import { createFilter } from 'hushgate';
import { createClient, type DecisionPush, type RequestFrame, socketIoMiddleware } from 'hushgate/client';
import { Server } from 'socket.io';

const client = createClient({ token: async () => 'token', whenUnreachable: createFilter([]) });
client.on('message', ({ text }) => text.length);
client.on('decision', ({ cursor, decision }: DecisionPush) => cursor + decision);
client.on('sanction', ({ user, until }) => user + until);
export const named = client.check('ann', { kind: 'name' }).then(({ hits }) => hits.length);
// @ts-expect-error: a retraction has no text
client.on('retract', ({ text }) => text);
// @ts-expect-error: there is no such event
client.on('mesage', () => {});
// @ts-expect-error: a publish needs a room
export const frame: RequestFrame = { type: 'publish', text: 'hi' };

type Events = { chat(payload: { text: string; room: string }): void };
const io = new Server<Events, Events, Events, { name: string }>();
io.use(socketIoMiddleware(client, { event: 'chat', field: 'text' }));
io.use(
  socketIoMiddleware(client, {
    event: 'chat',
    context: (socket, { room }: { room: string }) => ({ user: socket.data.name, room }),
  }),
);
// @ts-expect-error: the socket keeps its own type
io.use(socketIoMiddleware(client, { event: 'chat', context: (socket) => ({ user: socket.data.nick }) }));
