import { Argument, Command } from 'commander';
import { type BenchOptions, hardware } from './measure.ts';

/** Suites load on demand, so that none pays for another's libraries. */
const SUITES: Record<string, () => Promise<{ run(options: BenchOptions): Promise<void> }>> = {
  filter: () => import('./filter/suite.ts'),
  accuracy: () => import('./accuracy.ts'),
  dictionaries: () => import('./dictionaries/suite.ts'),
  gateway: () => import('./gateway/suite.ts'),
  review: () => import('./review/suite.ts'),
};

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

await new Command('npm run bench --')
  .description('Measures hushgate and its rivals side by side. A wrong answer fails the run.')
  .addArgument(new Argument('[suite...]', 'what to run (default: all)').choices(Object.keys(SUITES)))
  .option('--quick', 'a short pass that only shows that the suites work; writes no charts', false)
  .option('--corpus <file>', 'messages: JSON lines with a "text", or plain lines; repeat for more', collect)
  .option('--terms <file>', 'terms, one a line')
  .option('--only <part>', 'one part of a suite that has several; repeat for more', collect)
  .action(async (names: string[], options: BenchOptions) => {
    console.log(hardware());
    for (const name of names.length > 0 ? names : Object.keys(SUITES)) {
      console.log(`\n# ${name}`);
      await (await SUITES[name]()).run(options);
    }
  })
  .parseAsync();
