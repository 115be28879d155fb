import { type Head, rulesIn } from '../../shared/dictionary/store/layout.ts';
import { messageOf } from '../../shared/errors.ts';
import { tableBytes } from '../../shared/filter/compile.ts';
import type { Log } from '../../shared/log.ts';
import { type BaseTables, changesSince } from '../../workers/compiling/build.ts';
import { trackRetiredTables } from '../../workers/compiling/retired-tables.ts';
import type { TaskThread } from '../../workers/compiling/task-thread.ts';
import type { Pool } from '../../workers/matching/pool.ts';

interface LiveParts {
  pool: Pool;
  compiler: TaskThread;
  log: Log;
  /** Is called with each head that this gateway runs. */
  onHead(head: Head): void;
}

export interface Running {
  readonly head: Head;
  readonly base: BaseTables;
  readonly tableBytes: number;
  readonly readyMs: number;
}

const SAVE_AGAIN_MS = 10_000;
/**
 * The rule counts that set the time limits of two attempts to load the cache. Its real size is unknown until it is
 * read, so the second attempt gets more time.
 */
const RESUME_RULE_ESTIMATES = [0, 1_000_000];

/**
 * Holds the dictionaries that this gateway runs, and keeps their copy in the data folder. Call one method at a time.
 */
export class LiveDictionaries {
  readonly #parts: LiveParts;
  readonly #retire = trackRetiredTables();
  #running: Running | undefined;
  #saved: { head?: Head; states?: string | undefined } = {};
  #isVerified = false;
  #failedSave: { cause: string; head: Head; at: number } | undefined;

  constructor(parts: LiveParts) {
    this.#parts = parts;
  }

  get running(): Running | undefined {
    return this.#running;
  }

  get cacheFault(): string | undefined {
    return this.#failedSave && `the dictionaries are not cached: ${this.#failedSave.cause}`;
  }

  /** Activates the cached dictionaries. It changes nothing if there is no usable cache. */
  async resume(): Promise<void> {
    const { compiler, log } = this.#parts;
    for (const rules of RESUME_RULE_ESTIMATES) {
      try {
        const { head, base, fault, loadMs } = await compiler.run(rules, 'loadCache');
        if (fault) log.warn({ cause: fault }, 'The cached dictionaries cannot be used as they are; rebuilding');
        if (!head) return;
        this.#saved = { head, states: base?.states.join() };
        return await this.activate(head, base, loadMs);
      } catch (error) {
        log.error({ cause: messageOf(error) }, 'Cannot start from the cached dictionaries');
      }
    }
  }

  /**
   * Compiles the dictionaries of `head`, or only the changes made since `from`, and gives them to the matching threads.
   */
  async activate(head: Head, from = this.#running?.base, loadMs = 0): Promise<void> {
    const { compiler, pool, log } = this.#parts;
    const start = performance.now();
    const kept = from && changesSince(from, head) ? from : undefined;
    const { base, compiled } = await compiler.run(kept ? 0 : rulesIn(head), 'build', head, kept);
    const before = this.#running;
    const retiredBytes = before ? before.tableBytes - (kept === before.base ? tableBytes(kept.compiled) : 0) : 0;
    await pool.swap(compiled, head.revision, retiredBytes);
    this.#retire(retiredBytes);

    const { revision, versions } = head;
    const level = revision === before?.head.revision ? 'debug' : 'info';
    const figures = { tableBytes: tableBytes(compiled), readyMs: Math.round(loadMs + performance.now() - start) };
    this.#running = { head, base: kept ?? base, ...figures };
    this.#parts.onHead(head);
    const rules = versions.reduce((sum, { rules }) => sum + rules, 0);
    log[level]({ revision, rules, compiled: !kept, ...figures }, 'The dictionaries are live');
  }

  /** Records a head that has the same revision as the running one, as after a merge or the locking of a room. */
  replaceHead(head: Head): void {
    if (!this.#running) return;
    this.#running = { ...this.#running, head };
    this.#parts.onHead(head);
  }

  /**
   * Brings the cache up to date. A failure only affects the next restart, so it is logged and not thrown. Blobs left by
   * an earlier process are verified once, while Redis can still replace them. That is slow, so start-up passes
   * `skipVerify`, which postpones it if the cached tables were usable.
   */
  async save({ skipVerify }: { skipVerify: boolean }): Promise<void> {
    if (!this.#running) return;
    const { compiler, log } = this.#parts;
    const { head, base } = this.#running;
    const states = base.states.join();
    const stale = states === this.#saved.states ? undefined : base;
    const verify = !this.#isVerified && (!skipVerify || stale !== undefined);
    if (head === this.#saved.head && !stale && !verify) return;
    if (head === this.#failedSave?.head && performance.now() - this.#failedSave.at < SAVE_AGAIN_MS) return;
    try {
      const saved = new Set(this.#saved.head?.versions.map(({ snapshot }) => snapshot.id));
      const versions = head.versions.filter(({ snapshot }) => verify || stale || !saved.has(snapshot.id));
      await compiler.run(rulesIn({ ...head, versions }), 'saveCache', head, stale, { verify });
      this.#saved = { head, states };
      this.#isVerified ||= verify;
      this.#failedSave = undefined;
    } catch (error) {
      const cause = messageOf(error);
      if (cause !== this.#failedSave?.cause) log.error({ cause }, 'Cannot cache the dictionaries in the data folder');
      this.#failedSave = { cause, head, at: performance.now() };
    }
  }
}
