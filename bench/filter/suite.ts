import type { BenchOptions } from '../measure.ts';
import { loadWorkload } from '../workload.ts';
import { builtin, rivals } from './rivals.ts';
import { rules, start } from './rules.ts';
import { scale } from './scale.ts';
import { lengths, sizes } from './sweeps.ts';

/** The parts that fill the heap come last. */
const PARTS = { rivals, builtin, rules, start, lengths, scale, sizes };

export async function run(options: BenchOptions): Promise<void> {
  const unknown = options.only?.find((name) => !(name in PARTS));
  if (unknown) throw new Error(`the filter suite has no part "${unknown}"; it has ${Object.keys(PARTS).join(', ')}`);
  const workload = loadWorkload(options);
  for (const [name, part] of Object.entries(PARTS)) {
    if (options.only?.includes(name) ?? true) await part(workload, options);
  }
}
