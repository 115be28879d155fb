import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Receiver } from 'ws';
import { PlayerRates } from '../../gateway/connections/player-rates.ts';
import { joinFrames } from '../../gateway/connections/text-frames.ts';
import { fitsGlob } from '../../shared/glob.ts';

test('globs agree with regular expressions', () => {
  const word = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(word('a', 'b', '*'), word('a', 'b'), (glob, name) => {
      expect(fitsGlob(glob, name)).toBe(new RegExp(`^${glob.replaceAll('*', '.*')}$`).test(name));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test("ws's own receiver reads our frames, at every size of header", () => {
  const texts = [0, 125, 126, 65_535, 65_536].map((length) => 'x'.repeat(length)).concat('笨'.repeat(42), '🎲');
  const read = [];
  const receiver = new Receiver().on('message', (data) => read.push(`${data}`));
  receiver.write(joinFrames([...texts, joinFrames(['ready-made'])]));
  expect(read).toEqual([...texts, 'ready-made']);
});

test.each([10, 3, 7])('a player gets a burst, then %i messages a second', (playerRate) => {
  const rates = new PlayerRates({ playerRate, playerBurst: 20 });
  const accepted = (player, now) =>
    Array.from({ length: 50 }).filter(() => {
      try {
        rates.take(player, now);
        return true;
      } catch {
        return false;
      }
    }).length;
  expect([accepted('a', 0), accepted('a', 1000), accepted('b', 1000), accepted('a', 60_000)]).toEqual([
    20,
    playerRate,
    20,
    20,
  ]);
});
