import { once } from 'node:events';
import { io } from 'socket.io-client';
import { formatSpread, interleave, printTable, ratioOf, spreadOf } from '../measure.ts';
import { connect, openMany, orFail } from './connect.ts';
import { type Server, type Setup, startHushgate, startPlain, tokenFor } from './servers.ts';

const ROOM = 'hall';

/** Joins the room, and gives the way to leave. */
type Join = (url: string, token: string, hear: (message: { text: string }) => void) => Promise<() => void>;

const MEMBERS: Record<string, Join> = {
  async ws(url, token, hear) {
    const socket = await connect(url, token);
    socket.send(JSON.stringify({ type: 'join', room: ROOM }));
    await once(socket, 'message');
    socket.on('message', (data) => hear(JSON.parse(data.toString())));
    return () => socket.terminate();
  },
  async 'Socket.IO'(url, token, hear) {
    const socket = io(url, { auth: { token }, transports: ['websocket'], forceNew: true }).on('message', hear);
    await socket.emitWithAck('join', { room: ROOM });
    return () => socket.close();
  },
};

export async function fanOut(setup: Setup): Promise<void> {
  const [size, rounds, ms] = setup.quick ? [50, 1, 200] : [1000, 5, 1500];
  const servers = [await startHushgate(setup), await startPlain('rooms', setup)];
  const rows = [['Members', 'In flight', 'hushgate', 'Plain broadcast', 'Ratio']];
  for (const [kind, join] of Object.entries(MEMBERS)) {
    const rooms = await Promise.all(servers.map((server) => fillRoom(server, size, join, setup.messages)));
    for (const inFlight of [1, 16]) {
      const { hushgate, plain } = await interleave(
        { hushgate: () => rooms[0].run(inFlight, ms), plain: () => rooms[1].run(inFlight, ms) },
        { rounds },
      );
      const rates = [hushgate, plain].map((rate) => formatSpread(spreadOf(rate)));
      rows.push([kind, `${inFlight}`, ...rates, formatSpread(ratioOf(hushgate, plain), 'x')]);
    }
    for (const room of rooms) room.close();
  }
  await Promise.all(servers.map((server) => server.stop()));
  printTable(`Deliveries a second to a room of ${size}`, rows);
}

async function fillRoom({ url, answers }: Server, size: number, join: Join, messages: string[]) {
  let published = 0;
  let delivered = 0;
  let onRoomful = () => {};
  const leaves = await openMany(size, async (index) => {
    let heard = 0;
    return join(url, await tokenFor('player', `player-${index}`), ({ text }) => {
      if (text !== answers[heard++ % answers.length].text) throw new Error(`a member got a wrong message: ${text}`);
      if (++delivered % size === 0) onRoomful();
    });
  });
  const sender = await connect(url, await tokenFor('server'));
  const publish = () =>
    sender.send(
      JSON.stringify({ type: 'publish', room: ROOM, user: 'u', text: messages[published++ % messages.length] }),
    );

  return {
    /** Each roomful of deliveries brings the next message. Gives deliveries a second. */
    async run(inFlight: number, ms: number): Promise<number> {
      const [before, start] = [delivered, performance.now()];
      const done = new Promise<void>((resolve) => {
        onRoomful = () => {
          if (performance.now() - start < ms) publish();
          else if (delivered === published * size) resolve();
        };
      });
      for (let n = 0; n < inFlight; n++) publish();
      await orFail(done, 'a member missed a message');
      return (1000 * (delivered - before)) / (performance.now() - start);
    },
    close() {
      sender.terminate();
      for (const leave of leaves) leave();
    },
  };
}
