// The review queue: what a case costs on its way in, and whether a deep queue slows a moderator down.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BenchOptions } from '../measure.ts';
import { alternate, loadWorkload } from '../workload.ts';
import { Hits } from './cases.ts';
import { cost } from './cost.ts';
import { depth } from './depth.ts';

export async function run(options: BenchOptions): Promise<void> {
  const { terms, corpora } = loadWorkload(options);
  const folder = mkdtempSync(join(tmpdir(), 'hushgate-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const setup = { quick: options.quick, hits: new Hits(terms, alternate(corpora)), folder };
  for (const [name, part] of Object.entries({ cost, depth }))
    if (options.only?.includes(name) ?? true) await part(setup);
}
