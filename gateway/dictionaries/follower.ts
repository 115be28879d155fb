import { type Head, isAhead, isBlank, rulesIn } from '../../shared/dictionary/store/layout.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { type Base, editsSince } from '../../workers/compiling/build.ts';
import type { Lane } from '../../workers/compiling/lane.ts';
import type { Live } from './live.ts';

interface FollowerParts {
  store: Store;
  live: Live;
  compiler: Lane;
  log: Log;
  /** Told after every look at Redis. */
  onChecked(): void;
}

const POLL_MS = 1000;
const MAX_RETRY_MS = 30_000;
/** Long enough for every gateway to have said what it runs, so that the newest dictionaries go back to an empty Redis. */
const RECOVER_AFTER_MS = 2000;
const WARN_AGAIN_MS = 30_000;

/** Keeps a gateway on the newest revision in Redis, and never lets it go back to an older one. */
export class Follower {
  readonly #parts: FollowerParts;
  #timer: NodeJS.Timeout | undefined;
  #lastCheck: Promise<void> = Promise.resolve();
  #nextCheck: Promise<void> | undefined;
  #failure: { cause: string; touched: string; count: number; retryAt: number } | undefined;
  #ahead: { since: number; warnedAt: number } | undefined;
  #offered: Base | undefined;
  #stopped = false;

  constructor(parts: FollowerParts) {
    this.#parts = parts;
  }

  get fault(): string | undefined {
    return this.#failure?.cause;
  }

  /** Pub/sub loses messages, so it also looks on a timer. */
  start(): void {
    this.#timer = setInterval(() => this.check(), POLL_MS).unref();
  }

  stop(): void {
    this.#stopped = true;
    clearInterval(this.#timer);
  }

  /** Looks at Redis once the look under way is over. Calls that come together share one look. Never rejects. */
  check(): Promise<void> {
    this.#nextCheck ??= this.#lastCheck.then(() => {
      this.#nextCheck = undefined;
      return this.#stopped ? undefined : this.#check();
    });
    this.#lastCheck = this.#nextCheck;
    return this.#nextCheck;
  }

  /** Takes tables that were compiled in the background, if edits still lead from them to what is running. */
  offer(base: Base): Promise<void> {
    this.#offered = base;
    return this.check();
  }

  async #check(): Promise<void> {
    const { store, live, onChecked } = this.#parts;
    // The connection reports an outage itself.
    const mark = await store.mark().catch(() => undefined);
    const touched = mark?.touched ?? '';
    const isResting = this.#failure?.touched === touched && performance.now() < this.#failure.retryAt;
    try {
      if (mark && !isResting) {
        if (touched === live.running?.head.touched) this.#noteAgreement();
        else await this.#catchUp(await store.head());
        this.#failure = undefined;
      }
      await this.#takeOffer();
    } catch (error) {
      this.#noteFailure(messageOf(error), touched);
    }
    if (this.#stopped) return;
    await live.save({ inHaste: this.#timer === undefined });
    onChecked();
  }

  async #catchUp(head: Head): Promise<void> {
    const { store, live, compiler } = this.#parts;
    const own = live.running?.head;
    if (own && isAhead(own, head)) return this.#holdOn(own, head);
    this.#noteAgreement();
    if (head.revision === own?.revision) return live.follow(head);
    if (head.revision > 0) return live.adopt(head);
    await compiler.run(0, 'seed');
    const seeded = await store.head();
    if (seeded.revision > 0) await live.adopt(seeded);
  }

  async #holdOn(own: Head, stored: Head): Promise<void> {
    const { compiler, log } = this.#parts;
    const now = performance.now();
    this.#ahead ??= { since: now, warnedAt: Number.NEGATIVE_INFINITY };
    if (now - this.#ahead.warnedAt >= WARN_AGAIN_MS) {
      this.#ahead.warnedAt = now;
      log.error(
        { revision: own.revision, storedRevision: stored.revision },
        isBlank(stored)
          ? 'Redis has lost the dictionaries; keeping the last good ones, and writing them back'
          : 'Redis holds older dictionaries than this gateway; keeping the last good ones. Run "hushgate dict recover"',
      );
    }
    if (isBlank(stored) && now - this.#ahead.since >= RECOVER_AFTER_MS) {
      await compiler.run(rulesIn(own), 'recover', own, 'hushgate');
    }
  }

  async #takeOffer(): Promise<void> {
    const { live } = this.#parts;
    const base = this.#offered;
    this.#offered = undefined;
    if (base && live.running && editsSince(base, live.running.head)) await live.adopt(live.running.head, base);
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
