import { type Head, hasOnlyBuiltins, isAhead, rulesIn } from '../../shared/dictionary/store/layout.ts';
import { recoverPolicy } from '../../shared/dictionary/store/recover.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { type BaseTables, changesSince } from '../../workers/compiling/build.ts';
import type { TaskThread } from '../../workers/compiling/task-thread.ts';
import type { Loops, RunRound } from '../background/loops.ts';
import type { LiveDictionaries } from './live.ts';

interface FollowerParts {
  store: Store;
  live: LiveDictionaries;
  compiler: TaskThread;
  log: Log;
  loops: Loops;
  /** This is called after every check of Redis. */
  onChecked(): void;
}

const POLL_MS = 1000;
const MAX_RETRY_MS = 30_000;
/**
 * An empty Redis is refilled after this delay. By then every gateway has reported its revision, so the newest one is
 * used.
 */
const RECOVER_AFTER_MS = 2000;
const WARN_AGAIN_MS = 30_000;

/** Keeps a gateway on the newest revision in Redis, and never lets it go back to an older one. */
export class Follower {
  readonly #parts: FollowerParts;
  readonly #runPoll: RunRound;
  readonly #runLoad: RunRound;
  #timer: NodeJS.Timeout | undefined;
  #lastCheck: Promise<void> = Promise.resolve();
  #nextCheck: Promise<void> | undefined;
  #failure: { cause: string; touched: string; count: number; retryAt: number } | undefined;
  #ahead: { since: number; warnedAt: number } | undefined;
  #offered: BaseTables | undefined;
  /** A head that version 0.1.0 cached has no policy, so the head is read once even if it seems unchanged. */
  #hasReadHead = false;
  #stopped = false;

  constructor(parts: FollowerParts) {
    this.#parts = parts;
    this.#runPoll = parts.loops.watch('look for new dictionaries');
    this.#runLoad = parts.loops.watch('load or cache the dictionaries', { needsRedis: false });
  }

  get fault(): string | undefined {
    return this.#failure?.cause;
  }

  /** Starts checking Redis on a timer, because pub/sub can lose the message that announces a change. */
  start(): void {
    this.#timer = setInterval(() => this.check(), POLL_MS).unref();
  }

  stop(): void {
    this.#stopped = true;
    clearInterval(this.#timer);
  }

  /** Checks Redis after any running check has ended. Calls that arrive together share one check. It never rejects. */
  check(): Promise<void> {
    this.#nextCheck ??= this.#lastCheck.then(() => {
      this.#nextCheck = undefined;
      return this.#stopped ? undefined : this.#check();
    });
    this.#lastCheck = this.#nextCheck;
    return this.#nextCheck;
  }

  /** Switches to tables that were compiled in the background, unless a dictionary has been replaced in the meantime. */
  offer(base: BaseTables): Promise<void> {
    this.#offered = base;
    return this.check();
  }

  async #check(): Promise<void> {
    const { store, live, onChecked } = this.#parts;
    const asked = store.revisionId();
    await this.#runPoll(() => asked);
    const revisionId = await asked.catch(() => undefined);
    const touched = revisionId?.touched ?? '';
    const isBackingOff = this.#failure?.touched === touched && performance.now() < this.#failure.retryAt;
    try {
      if (revisionId && !isBackingOff) {
        if (this.#hasReadHead && touched === live.running?.head.touched) this.#noteAgreement();
        else await this.#catchUp(await store.head());
        this.#hasReadHead = true;
        this.#failure = undefined;
      }
      await this.#activateOffered();
    } catch (error) {
      this.#noteFailure(messageOf(error), touched);
    }
    if (this.#stopped) return;
    await live.save({ skipVerify: this.#timer === undefined });
    const fault = this.fault ?? live.cacheFault;
    await this.#runLoad(() => (fault ? Promise.reject(new Error(fault)) : Promise.resolve()));
    onChecked();
  }

  async #catchUp(head: Head): Promise<void> {
    const { store, live, compiler } = this.#parts;
    const own = live.running?.head;
    if (own && isAhead(own, head)) return this.#keepOwnRevision(own, head);
    this.#noteAgreement();
    if (head.revision === own?.revision) {
      if (!own.policy?.policy || head.policy) return live.replaceHead(head);
      await recoverPolicy(store, own, 'hushgate');
      return;
    }
    if (head.revision > 0) return live.activate(head);
    await compiler.run(0, 'seed');
    const seeded = await store.head();
    if (seeded.revision > 0) await live.activate(seeded);
  }

  async #keepOwnRevision(own: Head, stored: Head): Promise<void> {
    const { compiler, log } = this.#parts;
    const now = performance.now();
    this.#ahead ??= { since: now, warnedAt: Number.NEGATIVE_INFINITY };
    if (now - this.#ahead.warnedAt >= WARN_AGAIN_MS) {
      this.#ahead.warnedAt = now;
      log.error(
        { revision: own.revision, storedRevision: stored.revision },
        hasOnlyBuiltins(stored)
          ? 'Redis has lost the dictionaries; keeping the last good ones, and writing them back'
          : 'Redis holds older dictionaries than this gateway; keeping the last good ones. Run "hushgate dict recover"',
      );
    }
    if (hasOnlyBuiltins(stored) && now - this.#ahead.since >= RECOVER_AFTER_MS) {
      await compiler.run(rulesIn(own), 'recover', own, 'hushgate');
    }
  }

  async #activateOffered(): Promise<void> {
    const { live } = this.#parts;
    const base = this.#offered;
    this.#offered = undefined;
    if (base && live.running && changesSince(base, live.running.head)) await live.activate(live.running.head, base);
  }

  #noteAgreement(): void {
    if (this.#ahead) this.#parts.log.warn('Redis and this gateway agree on the dictionaries again');
    this.#ahead = undefined;
  }

  #noteFailure(cause: string, touched: string): void {
    if (this.#stopped) return;
    const count = this.#failure?.touched === touched ? this.#failure.count + 1 : 0;
    const retryAt = performance.now() + Math.min(250 * 2 ** count, MAX_RETRY_MS);
    this.#failure = { cause, touched, count, retryAt };
    const revision = this.#parts.live.running?.head.revision;
    this.#parts.log.error({ cause, revision }, 'Cannot bring the dictionaries up to date; trying again');
  }
}
