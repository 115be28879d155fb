import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findRedisServer } from '../../gateway/embedded-redis/find.ts';

/** Fetches Redis once, before any test's clock runs, and gives the run a temporary folder that goes when it ends. */
export default async function setup() {
  await findRedisServer({ log: console });
  const scratch = await mkdtemp(join(tmpdir(), 'hushgate-'));
  process.env.TMPDIR = scratch;
  return () => rm(scratch, { recursive: true, force: true, maxRetries: 5 });
}
