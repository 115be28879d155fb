import { Chatter } from '../../test/faults/chatter.ts';
import type { Ledger } from '../../test/faults/ledger.ts';
import { until } from '../../test/faults/traffic.ts';
import { type Stage, tokenFor } from './stage.ts';

const ROOM_SIZE = 10;
const AT_ONCE = 500;

export const untilConnected = (chatters: Chatter[]) =>
  until('every client is in its room', () => chatters.every(({ link }) => link));

/**
 * Rooms of ten, each with one member on the unlucky gateway. In one room of ten the members are chat servers, and in
 * another they use Socket.IO. The last room, of servers, is the witness of when rooms span the gateways again.
 */
export async function gather(stage: Stage, ledger: Ledger, size: number, random: () => number) {
  const chatters: Chatter[] = [];
  for (let index = 0; index < size; index++) {
    const room = Math.floor(index / ROOM_SIZE);
    const role = room % 10 === 9 ? 'server' : 'player';
    const name = `${role}-${index}`;
    chatters.push(
      new Chatter({
        name,
        role,
        room: `room-${room}`,
        transport: room % 10 === 0 ? 'Socket.IO' : 'ws',
        token: await tokenFor(role, name),
        gateway: index % ROOM_SIZE === 0 ? stage.unluckyUrl : () => stage.steady.url,
        reconnectMs: () => 200 + 1000 * random(),
        ledger,
      }),
    );
    if (chatters.length % AT_ONCE === 0) await untilConnected(chatters);
  }
  await untilConnected(chatters);
  return { chatters, witnesses: chatters.slice(-ROOM_SIZE) };
}
