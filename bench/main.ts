import { Argument, Command, InvalidArgumentError } from 'commander';
import { duration } from '../shared/settings/setting.ts';
import { type BenchOptions, hardware } from './measure.ts';

/** Suites load on demand, so that none pays for another's libraries. */
const SUITES: Record<string, () => Promise<{ run(options: BenchOptions): Promise<void> }>> = {
  filter: () => import('./filter/suite.ts'),
  accuracy: () => import('./accuracy.ts'),
  dictionaries: () => import('./dictionaries/suite.ts'),
  gateway: () => import('./gateway/suite.ts'),
  policy: () => import('./policy/suite.ts'),
  review: () => import('./review/suite.ts'),
  soak: () => import('./soak/suite.ts'),
};
const BY_DEFAULT = Object.keys(SUITES).filter((name) => name !== 'soak');

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function readDuration(value: string): number {
  const ms = duration.read(value);
  if (ms === undefined) throw new InvalidArgumentError(`It must be ${duration.expected}.`);
  return ms;
}

await new Command('npm run bench --')
  .description('Measures hushgate and its rivals side by side. A wrong answer fails the run.')
  .addArgument(new Argument('[suite...]', 'what to run (default: all but soak)').choices(Object.keys(SUITES)))
  .option('--quick', 'a short pass that only shows that the suites work; writes no charts', false)
  .option('--corpus <file>', 'messages: JSON lines with a "text", or plain lines; repeat for more', collect)
  .option('--terms <file>', 'terms, one a line')
  .option('--only <part>', 'one part of a suite that has several; repeat for more', collect)
  .option('--duration <time>', 'how long the soak runs (default: 15m)', readDuration)
  .action(async (names: string[], options: BenchOptions) => {
    console.log(hardware());
    for (const name of names.length > 0 ? names : BY_DEFAULT) {
      console.log(`\n# ${name}`);
      await (await SUITES[name]()).run(options);
    }
  })
  .parseAsync();
