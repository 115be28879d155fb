// The gateway against a plain `ws` echo and the usual stack: each server in its own process, the load in this one.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BenchOptions } from '../measure.ts';
import { alternate, loadWorkload } from '../workload.ts';
import { fanOut } from './fan-out.ts';
import { latency } from './latency.ts';
import { memory } from './memory.ts';
import { throughput } from './throughput.ts';

const PARTS = { throughput, latency, 'fan-out': fanOut, memory };

export async function run(options: BenchOptions): Promise<void> {
  const { terms, corpora } = loadWorkload(options);
  const folder = mkdtempSync(join(tmpdir(), 'hushgate-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const setup = { quick: options.quick, terms, messages: alternate(corpora), folder };
  for (const [name, part] of Object.entries(PARTS)) if (options.only?.includes(name) ?? true) await part(setup);
}
