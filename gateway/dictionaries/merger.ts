import { type Head, rulesIn, stateOf, type Version } from '../../shared/dictionary/store/layout.ts';
import { isDue } from '../../shared/dictionary/store/merge.ts';
import type { Log } from '../../shared/log.ts';
import { key, type RedisClient } from '../../shared/redis/connection.ts';
import { type BaseTables, changesSince, isRecomposed } from '../../workers/compiling/build.ts';
import type { TaskThread } from '../../workers/compiling/task-thread.ts';
import type { Loops, RunRound } from '../background/loops.ts';
import type { Running } from './live.ts';

interface MergerParts {
  redis: RedisClient;
  thread: TaskThread;
  log: Log;
  loops: Loops;
  offer(base: BaseTables): Promise<void>;
}

/** How long edits must pause before they are merged: 5 s for a small set, and a minute for 2 million rules. */
const quietMsFor = (head: Head) => 5000 + rulesIn(head) / 36;
const RETRY_MS = 10_000;

/**
 * Merges edits in the background, on its own thread so that new edits never wait for it. One gateway merges them into a
 * new snapshot in Redis. Every gateway merges them into its own tables, because unmerged edits cost a second scan of
 * each message.
 */
export class EditMerger {
  readonly #parts: MergerParts;
  readonly #run: RunRound;
  #seen = { revision: 0, at: 0 };
  #pausedUntil = 0;
  #stopped = false;

  constructor(parts: MergerParts) {
    this.#parts = parts;
    this.#run = parts.loops.watch('merge edits of the dictionaries');
  }

  stop(): void {
    this.#stopped = true;
  }

  async consider({ head, base }: Running): Promise<void> {
    const now = performance.now();
    if (head.revision !== this.#seen.revision) this.#seen = { revision: head.revision, at: now };
    if (this.#stopped || now < this.#pausedUntil) return;
    this.#pausedUntil = Number.POSITIVE_INFINITY;
    let merged = false;
    await this.#run(async () => {
      const changes = changesSince(base, head);
      const isOutgrown =
        !changes || changes.some(({ edits }, index) => edits.length > head.versions[index].edits.length);
      const hasOverlay = changes && (isRecomposed(base, changes) || changes.some(({ edits }) => edits.length > 0));
      const isQuiet = now - this.#seen.at >= quietMsFor(head) && hasOverlay;
      if (isOutgrown || isQuiet) await this.#mergeTables(head);
      for (const version of head.versions.filter(isDue)) await this.#mergeStored(version);
      merged = true;
    });
    this.#pausedUntil = merged ? 0 : performance.now() + RETRY_MS;
  }

  async #mergeTables(head: Head): Promise<void> {
    const { thread, offer, log } = this.#parts;
    await offer(await thread.run(rulesIn(head), 'compileBase', head));
    log.info({ revision: head.revision }, 'Merged edits into the tables');
  }

  /**
   * Merges edits in Redis. The lock only saves work: if it expires and two gateways merge, the second write changes
   * nothing.
   */
  async #mergeStored(version: Version): Promise<void> {
    const { redis, thread } = this.#parts;
    const rules = version.rules + version.allow;
    const claim = key('dictionaries', 'merging', version.merged[version.merged.length - 1]);
    if (!(await redis.set(claim, stateOf(version), 'PX', Math.round(RETRY_MS + rules / 20), 'NX'))) return;
    await thread.run(rules, 'mergeEdits', version);
  }
}
