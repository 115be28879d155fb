import { signal } from '@preact/signals';
import type { Claim, IncidentClaim, Lease } from '../../../shared/queue/api.ts';
import { asFault, type Fault, request } from '../api/request.ts';
import { isTemporary } from '../api/resource.ts';
import { session } from '../api/session.ts';
import { pathSegment } from '../state/route.ts';
import { type DecisionBody, submit } from './submit.tsx';

const POLL_MS = 1500;
const TIMEOUT_MS = 15_000;
/** A moderator who does nothing for this long is taken to be away, and their case goes back to the queue. */
const IDLE_MS = 5 * 60_000;
/** This is the most cases that the API lets a claim skip. */
const MAX_SKIPPED = 200;

export type Queue = 'cases' | 'incidents';
export type AnyClaim = Claim | IncidentClaim;

export type ClaimerState<C> =
  | { kind: 'loading' }
  | { kind: 'working'; claim: C }
  | { kind: 'empty'; skipped: boolean }
  | { kind: 'paused'; idle: boolean }
  | { kind: 'lost'; id: string }
  | { kind: 'failed'; fault: Fault };

const isGone = ({ code }: Fault) => code === 'conflict' || code === 'not_found';
const idOf = (claim: AnyClaim) => ('case' in claim ? claim.case : claim.incident).id;
const pathOf = (claim: AnyClaim, action: string) => `${pathSegment(idOf(claim))}/${action}`;

/**
 * Claims cases or incidents for one moderator. It shows one at a time, renews its lease, and releases it when asked.
 * The comments below say "case" for both.
 */
export class Claimer<C extends AnyClaim> {
  readonly state = signal<ClaimerState<C>>({ kind: 'loading' });
  readonly queue: Queue;
  readonly #filter: object;
  /** The token is kept here so that the case can still be released after a sign-out. */
  readonly #token = session.value?.token;
  #skipped: string[] = [];
  #held: C | undefined;
  #closed = false;
  #timer: number | undefined;
  #touchedAt = Date.now();
  /** Increases with each new action. The answer to a request from an earlier generation is ignored. */
  #generation = 0;

  constructor(queue: Queue, filter: object) {
    this.queue = queue;
    this.#filter = filter;
  }

  /** Notes that the moderator is still there. */
  touch(): void {
    this.#touchedAt = Date.now();
  }

  /** Claims the given case, or else the first in the queue, waiting for one if need be. */
  async next(id?: string): Promise<void> {
    const generation = this.#nextGeneration();
    try {
      const claim = await (id ? this.#post<C>(`${pathSegment(id)}/claim`, {}) : this.#claimFirst());
      if (generation !== this.#generation) return await this.#release(claim);
      this.#held = claim;
      this.state.value = claim ? { kind: 'working', claim } : { kind: 'empty', skipped: this.#skipped.length > 0 };
      if (claim) this.#renewLater(claim);
      else this.#pollLater();
    } catch (error) {
      if (generation !== this.#generation) return;
      const fault = asFault(error);
      this.state.value = id && isGone(fault) ? { kind: 'lost', id } : { kind: 'failed', fault };
      if (isTemporary(fault)) this.#pollLater(id);
    }
  }

  /** Sends a decision and moves on. If it fails for any reason but a lost lease, it throws and keeps the case. */
  async decide(draft: DecisionBody): Promise<void> {
    const claim = this.#held;
    if (!claim) return;
    const generation = this.#nextGeneration();
    const sending = submit({
      path: `${this.queue}/${pathOf(claim, 'decision')}`,
      body: { ...draft, lease: claim.lease },
      subject: 'case' in claim ? claim.case : claim.incident.worst,
      // A lease is renewed after each third of its length, so two thirds are left.
      maxWaitMs: claim.leaseMs / 3,
      // A decision on many cases can take a long time, so it gets the longer default time limit.
      timeoutMs: 'case' in claim && !draft.also ? TIMEOUT_MS : undefined,
      onUnsent: () => this.#release(claim),
      onTakenBack: () => this.#returnTo(idOf(claim)),
    });
    try {
      if (draft.decision !== 'dismiss') await sending;
    } catch (error) {
      if (generation !== this.#generation) throw error;
      if (isGone(asFault(error))) return this.#lose(claim);
      this.#renewLater(claim);
      throw error;
    }
    if (generation !== this.#generation) return;
    this.#held = undefined;
    if (!draft.also) return this.next();
    // The next case may be one of those that a waiting dismissal covers.
    this.state.value = { kind: 'loading' };
    sending.then(() => (generation === this.#generation ? this.next() : undefined));
  }

  skip(): Promise<void> {
    if (this.#held) this.#skipped = [...this.#skipped, idOf(this.#held)].slice(-MAX_SKIPPED);
    return this.#moveOn();
  }

  revisitSkipped(): Promise<void> {
    this.#skipped = [];
    return this.next();
  }

  pause(idle = false): Promise<void> {
    this.state.value = { kind: 'paused', idle };
    return this.#leave();
  }

  /** Releases the case, and never claims another. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#leave();
  }

  /** Shows a case again whose decision was taken back, unless the moderator has left or is on a break. */
  #returnTo(id: string): void {
    if (!this.#closed && this.state.value.kind !== 'paused') this.#moveOn(id);
  }

  async #moveOn(id?: string): Promise<void> {
    const leaving = this.#leave();
    const generation = this.#generation;
    await leaving;
    if (generation === this.#generation) await this.next(id);
  }

  /** Releases the case, and stops asking for another. */
  #leave(): Promise<void> {
    const claim = this.#held;
    this.#held = undefined;
    this.#nextGeneration();
    return this.#release(claim);
  }

  async #claimFirst(): Promise<C | undefined> {
    const claim = await this.#post<C | undefined>('claim', { ...this.#filter, except: this.#skipped });
    if (claim || this.#skipped.length === 0) return claim;
    const query = { ...this.#filter, limit: 1 };
    const page = await request<Record<Queue, unknown[]>>('GET', this.queue, { query });
    // Other moderators have taken the skipped cases.
    if (page[this.queue].length === 0) this.#skipped = [];
    return undefined;
  }

  /** Asks for a case again later. A hidden tab does not claim cases. */
  #pollLater(id?: string): void {
    this.#timer = window.setTimeout(() => (document.hidden ? this.#pollLater(id) : this.next(id)), POLL_MS);
  }

  #renewLater(claim: C): void {
    const generation = this.#generation;
    const shownAt = Date.now();
    const renew = async () => {
      if (Date.now() - Math.max(shownAt, this.#touchedAt) > IDLE_MS) return this.pause(true);
      const fault = await this.#post<Lease>(pathOf(claim, 'renew'), { lease: claim.lease }).then(
        () => undefined,
        asFault,
      );
      if (generation !== this.#generation) return;
      if (fault && isGone(fault)) this.#lose(claim);
      else this.#timer = window.setTimeout(renew, fault ? POLL_MS : claim.leaseMs / 3);
    };
    this.#timer = window.setTimeout(renew, claim.leaseMs / 3);
  }

  /**
   * Reports a lost case. The next case is not shown automatically, because a key meant for this one would decide it.
   */
  #lose(claim: C): void {
    this.#held = undefined;
    this.state.value = { kind: 'lost', id: idOf(claim) };
  }

  /** Releases a case. If the request fails, the case still returns to the queue when its lease runs out. */
  async #release(claim: C | undefined): Promise<void> {
    if (claim) await this.#post(pathOf(claim, 'release'), { lease: claim.lease }, true).catch(() => {});
  }

  #post<T>(path: string, body: object, keepalive = false): Promise<T> {
    return request<T>('POST', `${this.queue}/${path}`, { body, keepalive, token: this.#token, timeoutMs: TIMEOUT_MS });
  }

  #nextGeneration(): number {
    clearTimeout(this.#timer);
    return ++this.#generation;
  }
}
