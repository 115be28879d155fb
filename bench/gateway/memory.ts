import { setTimeout as sleep } from 'node:timers/promises';
import { formatNumber, formatSpread, interleave, printTable, ratioOf, spreadOf } from '../measure.ts';
import { connect, openMany } from './connect.ts';
import { type Server, type Setup, startHushgate, startPlain, tokenFor } from './servers.ts';

/** How much a fresh server grows for each idle player, every one with a token of their own. */
export async function memory(setup: Setup): Promise<void> {
  const [count, rounds, restMs] = setup.quick ? [200, 1, 0] : [10_000, 3, 3000];
  const tokens = await openMany(count, (index) => tokenFor('player', `player-${index}`));
  const heap: Record<'hushgate' | 'plain', number[]> = { hushgate: [], plain: [] };

  async function growthOf(server: Server, heapFigures: number[]): Promise<number> {
    const atRest = async () => {
      await server.usage(true);
      await sleep(restMs);
      return server.usage(true);
    };
    const before = await atRest();
    const sockets = await openMany(count, (index) => connect(server.url, tokens[index]));
    const after = await atRest();
    if (sockets.some(({ readyState, OPEN }) => readyState !== OPEN)) throw new Error('an idle connection was closed');
    for (const socket of sockets) socket.terminate();
    await server.stop();
    heapFigures.push((after.heapBytes - before.heapBytes) / count);
    return (after.residentBytes - before.residentBytes) / count;
  }

  const resident = await interleave(
    {
      hushgate: async () => growthOf(await startHushgate(setup), heap.hushgate),
      plain: async () => growthOf(await startPlain('echo', setup), heap.plain),
    },
    { rounds, warmUps: 0 },
  );
  printTable(`Bytes for each of ${formatNumber(count)} idle connections`, [
    ['Memory', 'hushgate', 'Plain ws', 'Ratio'],
    ...Object.entries({ Resident: resident, 'Live heap': heap }).map(([name, { hushgate, plain }]) => [
      name,
      formatSpread(spreadOf(hushgate)),
      formatSpread(spreadOf(plain)),
      formatSpread(ratioOf(hushgate, plain), 'x'),
    ]),
  ]);
}
