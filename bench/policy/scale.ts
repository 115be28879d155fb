import { createModerator, type Moderator } from '#library';
import type { Setup } from '../gateway/servers.ts';
import { formatNumber, formatSpread, interleave, printTable, spreadOf } from '../measure.ts';
import { seededRandom } from '../workload.ts';

const MAX_BYTES_A_SENDER = 1000;
const RAID = 'free skins for everyone at gift.example.com/claim';

const open = (): Moderator => createModerator({ dictionaries: [], policy: { extends: 'community' } });

function usedBytes(): number {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Returns a moderator that has seen this many senders. */
function filled(senders: number, textOf: (index: number) => string): Moderator {
  const moderator = open();
  for (let index = 0; index < senders; index++)
    moderator.check({ text: textOf(index), user: `user-${index}`, at: index / 100 });
  return moderator;
}

export async function scale({ quick, messages }: Setup): Promise<void> {
  const [sizes, count, rounds] = quick ? [[1000, 40_000], 1000, 1] : [[1000, 10_000, 100_000], 20_000, 5];
  const chat = (index: number) => messages[index % messages.length];
  const random = seededRandom(1);

  const senders = sizes[sizes.length - 1];
  const before = usedBytes();
  const full = filled(senders, chat);
  const bytes = (usedBytes() - before) / senders;
  full.forget('user-0');
  console.log(`\n${formatNumber(senders)} senders take ${formatNumber(bytes)} bytes each, names included.`);
  if (bytes > MAX_BYTES_A_SENDER) throw new Error(`a sender takes more than ${MAX_BYTES_A_SENDER} bytes`);

  /** Each sender writes about once in 10 seconds, whatever their number, so that the checks do the same work. */
  function microsOf(size: number, textOf: (index: number) => string): () => number {
    const moderator = filled(size, textOf);
    let at = size / 100;
    return () => {
      const start = performance.now();
      for (let index = 0; index < count; index++) {
        at += 10_000 / size;
        moderator.check({ text: textOf(index), user: `user-${Math.floor(random() * size)}`, at });
      }
      return (1000 * (performance.now() - start)) / count;
    };
  }
  const costs = await interleave(
    Object.fromEntries(
      sizes.flatMap((size) => [
        [`chat ${size}`, microsOf(size, chat)],
        [`raid ${size}`, microsOf(size, () => RAID)],
      ]),
    ),
    { rounds },
  );
  printTable('Microseconds for one check in the library', [
    ['Senders', 'Ordinary chat', 'One raid by all of them'],
    ...sizes.map((size) => [
      formatNumber(size),
      ...['chat', 'raid'].map((kind) => formatSpread(spreadOf(costs[`${kind} ${size}`]))),
    ]),
  ]);
}
