import { signal } from '@preact/signals';
import type { CaseFilter, CasePage, Claim, DecisionAnswer, DecisionRequest, Lease } from '../../../shared/queue/api.ts';
import { asFault, type Fault, request } from '../api/request.ts';
import { isTemporary } from '../api/resource.ts';
import { session } from '../api/session.ts';
import { pathSegment } from '../state/route.ts';

const POLL_MS = 1500;
const TIMEOUT_MS = 15_000;
/** A moderator who does nothing for this long is taken to be away, and their case goes back to the queue. */
const IDLE_MS = 5 * 60_000;
/** This is the most cases that the API lets a claim skip. */
const MAX_SKIPPED = 200;

export type ClaimerState =
  | { kind: 'loading' }
  | { kind: 'working'; claim: Claim }
  | { kind: 'empty'; skipped: boolean }
  | { kind: 'paused'; idle: boolean }
  | { kind: 'lost'; caseId: string }
  | { kind: 'failed'; fault: Fault };

export type DecisionDraft = Omit<DecisionRequest, 'lease'>;

const isGone = ({ code }: Fault) => code === 'conflict' || code === 'not_found';

/**
 * Claims cases for one moderator. It holds at most one case at a time, renews its lease, and releases it when asked.
 */
export class CaseClaimer {
  readonly state = signal<ClaimerState>({ kind: 'loading' });
  readonly #filter: CaseFilter;
  /** The token is kept here so that the case can still be released after a sign-out. */
  readonly #token = session.value?.token;
  #skipped: string[] = [];
  #held: Claim | undefined;
  #timer: number | undefined;
  #touchedAt = Date.now();
  /** Increases with each new action. The answer to a request from an earlier generation is ignored. */
  #generation = 0;

  constructor(filter: CaseFilter) {
    this.#filter = filter;
  }

  /** Notes that the moderator is still there. */
  touch(): void {
    this.#touchedAt = Date.now();
  }

  /** Claims the given case, or else the first in the queue, waiting for one if need be. */
  async next(caseId?: string): Promise<void> {
    const generation = this.#nextGeneration();
    try {
      const claim = await (caseId ? this.#post<Claim>(`${pathSegment(caseId)}/claim`, {}) : this.#claimFirst());
      if (generation !== this.#generation) return await this.#release(claim);
      this.#held = claim;
      this.state.value = claim ? { kind: 'working', claim } : { kind: 'empty', skipped: this.#skipped.length > 0 };
      if (claim) this.#renewLater(claim);
      else this.#pollLater();
    } catch (error) {
      if (generation !== this.#generation) return;
      const fault = asFault(error);
      this.state.value = caseId && isGone(fault) ? { kind: 'lost', caseId } : { kind: 'failed', fault };
      if (isTemporary(fault)) this.#pollLater(caseId);
    }
  }

  /** Sends a decision. It returns nothing if the lease was lost. On any other error it throws, and keeps the case. */
  async decide(draft: DecisionDraft): Promise<DecisionAnswer | undefined> {
    const claim = this.#held;
    if (!claim) return undefined;
    const generation = this.#nextGeneration();
    try {
      // A bulk decision can take a long time, so it gets the longer default time limit.
      const body = { ...draft, lease: claim.lease };
      const timeoutMs = draft.also ? undefined : TIMEOUT_MS;
      const answer = await request<DecisionAnswer>('POST', `cases/${pathSegment(claim.case.id)}/decision`, {
        body,
        timeoutMs,
      });
      if (generation === this.#generation) {
        this.#held = undefined;
        await this.next();
      }
      return answer;
    } catch (error) {
      if (generation !== this.#generation) throw error;
      if (isGone(asFault(error))) return void this.#lose(claim);
      this.#renewLater(claim);
      throw error;
    }
  }

  async skip(): Promise<void> {
    if (this.#held) this.#skipped = [...this.#skipped, this.#held.case.id].slice(-MAX_SKIPPED);
    const leaving = this.leave();
    const generation = this.#generation;
    await leaving;
    if (generation === this.#generation) await this.next();
  }

  revisitSkipped(): Promise<void> {
    this.#skipped = [];
    return this.next();
  }

  pause(idle = false): Promise<void> {
    this.state.value = { kind: 'paused', idle };
    return this.leave();
  }

  /** Releases the case, and stops asking for another. */
  leave(): Promise<void> {
    const claim = this.#held;
    this.#held = undefined;
    this.#nextGeneration();
    return this.#release(claim);
  }

  async #claimFirst(): Promise<Claim | undefined> {
    const claim = await this.#post<Claim | undefined>('claim', { ...this.#filter, except: this.#skipped });
    if (claim || this.#skipped.length === 0) return claim;
    const { cases } = await request<CasePage>('GET', 'cases', { query: { ...this.#filter, limit: 1 } });
    // Other moderators have taken the skipped cases.
    if (cases.length === 0) this.#skipped = [];
    return undefined;
  }

  /** Asks for a case again later. A hidden tab does not claim cases. */
  #pollLater(caseId?: string): void {
    this.#timer = window.setTimeout(() => (document.hidden ? this.#pollLater(caseId) : this.next(caseId)), POLL_MS);
  }

  #renewLater(claim: Claim): void {
    const generation = this.#generation;
    const shownAt = Date.now();
    const renew = async () => {
      if (Date.now() - Math.max(shownAt, this.#touchedAt) > IDLE_MS) return this.pause(true);
      const fault = await this.#post<Lease>(`${pathSegment(claim.case.id)}/renew`, { lease: claim.lease }).then(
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
  #lose(claim: Claim): void {
    this.#held = undefined;
    this.state.value = { kind: 'lost', caseId: claim.case.id };
  }

  /** Releases a case. If the request fails, the case still returns to the queue when its lease runs out. */
  async #release(claim: Claim | undefined): Promise<void> {
    if (claim) await this.#post(`${pathSegment(claim.case.id)}/release`, { lease: claim.lease }, true).catch(() => {});
  }

  #post<T>(path: string, body: object, keepalive = false): Promise<T> {
    return request<T>('POST', `cases/${path}`, { body, keepalive, token: this.#token, timeoutMs: TIMEOUT_MS });
  }

  #nextGeneration(): number {
    clearTimeout(this.#timer);
    return ++this.#generation;
  }
}
