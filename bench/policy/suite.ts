// What the `community` policy costs: in a gateway, for each sender, and as senders and waves grow.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BenchOptions } from '../measure.ts';
import { alternate, loadWorkload } from '../workload.ts';
import { scale } from './scale.ts';
import { throughput } from './throughput.ts';

export async function run(options: BenchOptions): Promise<void> {
  const { terms, corpora } = loadWorkload(options);
  const folder = mkdtempSync(join(tmpdir(), 'hushgate-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const setup = { quick: options.quick, terms, messages: alternate(corpora), folder };
  for (const [name, part] of Object.entries({ throughput, scale }))
    if (options.only?.includes(name) ?? true) await part(setup);
}
