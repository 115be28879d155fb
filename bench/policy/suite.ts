// What the `community` policy costs: in a gateway, for each sender, and as senders and waves grow.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BenchOptions } from '../measure.ts';
import { alternate, generateMessages, loadWorkload } from '../workload.ts';
import { production } from './production.ts';
import { scale } from './scale.ts';
import { throughput } from './throughput.ts';

/** A text with a hit that many senders send is a raid, so ordinary chat needs this many texts in each language. */
const TEXTS = 250_000;

export async function run(options: BenchOptions): Promise<void> {
  const { terms, corpora } = loadWorkload(options);
  if (!options.quick && !options.corpus)
    for (const corpus of corpora) corpus.messages = generateMessages(corpus.language, TEXTS, terms);
  const folder = mkdtempSync(join(tmpdir(), 'hushgate-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const setup = { quick: options.quick, terms, messages: alternate(corpora), folder };
  for (const [name, part] of Object.entries({ throughput, scale, production }))
    if (options.only?.includes(name) ?? true) await part(setup);
}
