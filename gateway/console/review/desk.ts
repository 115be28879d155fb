import type { CaseFilter, CasePage, Claim, DecisionAnswer, DecisionRequest, Lease } from '../../../shared/queue/api.ts';
import { asFault, type Fault, request } from '../api/request.ts';
import { isPassing } from '../api/resource.ts';
import { session } from '../api/session.ts';
import { Atom } from '../state/atom.ts';
import { step } from '../state/route.ts';

const POLL_MS = 1500;
const TIMEOUT_MS = 15_000;
/** A moderator who touches nothing for this long has walked away, and should not keep a case from the others. */
const IDLE_MS = 5 * 60_000;
/** As many as a claim can pass over. */
const MAX_SKIPPED = 200;

export type DeskState =
  | { kind: 'loading' }
  | { kind: 'working'; claim: Claim }
  | { kind: 'empty'; skipped: boolean }
  | { kind: 'paused'; idle: boolean }
  | { kind: 'lost'; caseId: string }
  | { kind: 'failed'; fault: Fault };

export type Ruling = Omit<DecisionRequest, 'lease'>;

const isGone = ({ code }: Fault) => code === 'conflict' || code === 'not_found';

/** One moderator's place at the queue. It holds at most one case, keeps its lease alive, and hands it back. */
export class Desk {
  readonly state = new Atom<DeskState>({ kind: 'loading' });
  readonly #filter: CaseFilter;
  /** Kept so that the case can be handed back after a sign-out. */
  readonly #token = session.value?.token;
  #skipped: string[] = [];
  #held: Claim | undefined;
  #timer: number | undefined;
  #touchedAt = Date.now();
  /** Grows with each change of course. An answer to an earlier turn's request is stale. */
  #turn = 0;

  constructor(filter: CaseFilter) {
    this.#filter = filter;
  }

  /** Notes that the moderator is still there. */
  touch(): void {
    this.#touchedAt = Date.now();
  }

  /** Claims the given case, or else the first in the queue, waiting for one if need be. */
  async next(caseId?: string): Promise<void> {
    const turn = this.#newTurn();
    try {
      const claim = await (caseId ? this.#post<Claim>(`${step(caseId)}/claim`, {}) : this.#claimFirst());
      if (turn !== this.#turn) return await this.#release(claim);
      this.#held = claim;
      this.state.value = claim ? { kind: 'working', claim } : { kind: 'empty', skipped: this.#skipped.length > 0 };
      if (claim) this.#renewLater(claim);
      else this.#pollLater();
    } catch (error) {
      if (turn !== this.#turn) return;
      const fault = asFault(error);
      this.state.value = caseId && isGone(fault) ? { kind: 'lost', caseId } : { kind: 'failed', fault };
      if (isPassing(fault)) this.#pollLater(caseId);
    }
  }

  /** Gives nothing if the case was no longer ours. On any other fault it throws, and the case stays. */
  async decide(ruling: Ruling): Promise<DecisionAnswer | undefined> {
    const claim = this.#held;
    if (!claim) return undefined;
    const turn = this.#newTurn();
    try {
      // A decision that covers a wave takes as long as the wave is large.
      const body = { ...ruling, lease: claim.lease };
      const timeoutMs = ruling.also ? undefined : TIMEOUT_MS;
      const answer = await request<DecisionAnswer>('POST', `cases/${step(claim.case.id)}/decision`, {
        body,
        timeoutMs,
      });
      if (turn === this.#turn) {
        this.#held = undefined;
        await this.next();
      }
      return answer;
    } catch (error) {
      if (turn !== this.#turn) throw error;
      if (isGone(asFault(error))) return void this.#lose(claim);
      this.#renewLater(claim);
      throw error;
    }
  }

  async skip(): Promise<void> {
    if (this.#held) this.#skipped = [...this.#skipped, this.#held.case.id].slice(-MAX_SKIPPED);
    const leaving = this.leave();
    const turn = this.#turn;
    await leaving;
    if (turn === this.#turn) await this.next();
  }

  revisitSkipped(): Promise<void> {
    this.#skipped = [];
    return this.next();
  }

  pause(idle = false): Promise<void> {
    this.state.value = { kind: 'paused', idle };
    return this.leave();
  }

  /** Hands back the case, and stops asking for another. */
  leave(): Promise<void> {
    const claim = this.#held;
    this.#held = undefined;
    this.#newTurn();
    return this.#release(claim);
  }

  async #claimFirst(): Promise<Claim | undefined> {
    const claim = await this.#post<Claim | undefined>('claim', { ...this.#filter, except: this.#skipped });
    if (claim || this.#skipped.length === 0) return claim;
    const { cases } = await request<CasePage>('GET', 'cases', { query: { ...this.#filter, limit: 1 } });
    // Others have taken the skipped ones.
    if (cases.length === 0) this.#skipped = [];
    return undefined;
  }

  /** A tab that nobody sees takes no case. */
  #pollLater(caseId?: string): void {
    this.#timer = window.setTimeout(() => (document.hidden ? this.#pollLater(caseId) : this.next(caseId)), POLL_MS);
  }

  #renewLater(claim: Claim): void {
    const turn = this.#turn;
    const shownAt = Date.now();
    const renew = async () => {
      if (Date.now() - Math.max(shownAt, this.#touchedAt) > IDLE_MS) return this.pause(true);
      const fault = await this.#post<Lease>(`${step(claim.case.id)}/renew`, { lease: claim.lease }).then(
        () => undefined,
        asFault,
      );
      if (turn !== this.#turn) return;
      if (fault && isGone(fault)) this.#lose(claim);
      else this.#timer = window.setTimeout(renew, fault ? POLL_MS : claim.leaseMs / 3);
    };
    this.#timer = window.setTimeout(renew, claim.leaseMs / 3);
  }

  /** The next case does not slide in by itself: a key meant for this one would decide it. */
  #lose(claim: Claim): void {
    this.#held = undefined;
    this.state.value = { kind: 'lost', caseId: claim.case.id };
  }

  /** If this fails, the lease runs out and the case returns all the same. */
  async #release(claim: Claim | undefined): Promise<void> {
    if (claim) await this.#post(`${step(claim.case.id)}/release`, { lease: claim.lease }, true).catch(() => {});
  }

  #post<T>(path: string, body: object, keepalive = false): Promise<T> {
    return request<T>('POST', `cases/${path}`, { body, keepalive, token: this.#token, timeoutMs: TIMEOUT_MS });
  }

  #newTurn(): number {
    clearTimeout(this.#timer);
    return ++this.#turn;
  }
}
