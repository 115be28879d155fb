// Loaded into every server under measurement. It reports what the process has used, and ends it with the benchmark.
import { isMainThread } from 'node:worker_threads';

export interface Usage {
  cpuMicros: number;
  residentBytes: number;
  heapBytes: number;
}

if (isMainThread) {
  process.on('disconnect', () => process.exit(1));
  process.on('message', ({ collect }: { collect: boolean }) => {
    if (collect) globalThis.gc?.();
    const { user, system } = process.cpuUsage();
    const { rss, heapUsed, external } = process.memoryUsage();
    process.send?.({ cpuMicros: user + system, residentBytes: rss, heapBytes: heapUsed + external } satisfies Usage);
  });
}
