import { asRefusal, HushgateError } from '../../shared/errors.ts';
import type { Message, Waiter } from '../moderation/message.ts';

/** Where one reply goes, for a transport that gives each request its own way back. */
export type Respond = (json: string) => void;

/** Something that must wait for the requests before it, such as a join. Its reply is `ok` unless it throws. */
export type Effect = () => Promise<void> | void;

export interface Request {
  /** `"id":7,` or nothing: the first members of the reply. */
  readonly idMember: string;
  readonly respond: Respond | undefined;
}

export interface RepliesOwner {
  /** A message has its verdict and its turn has come. Gives the verdict's members. */
  conclude(message: Message): string;
  send(json: string, respond: Respond | undefined): void;
  /** Some requests were answered. */
  progressed(): void;
}

interface Step extends Request {
  work: Message | Effect | HushgateError | 'ok' | 'ready' | 'running';
  readonly weight: number;
  next: Step | undefined;
}

/**
 * A connection's unanswered requests, oldest first. Messages are checked all at once, but each request takes effect
 * and is answered only when it is the oldest, so a publish that follows a join finds its sender in the room.
 */
export class Replies implements Waiter {
  readonly #owner: RepliesOwner;
  #oldest: Step | undefined = undefined;
  #newest: Step | undefined = undefined;
  /** Of all unanswered requests, in short messages. */
  weight = 0;

  constructor(owner: RepliesOwner) {
    this.#owner = owner;
  }

  add(request: Request, work: Exclude<Step['work'], 'running'>): void {
    const weight = typeof work === 'object' && 'weight' in work ? work.weight : 1;
    const step: Step = { idMember: request.idMember, respond: request.respond, work, weight, next: undefined };
    this.weight += weight;
    if (this.#newest) this.#newest.next = step;
    this.#newest = step;
    if (this.#oldest) return;
    this.#oldest = step;
    this.wake();
  }

  wake(): void {
    const weightBefore = this.weight;
    for (let step = this.#oldest; step; step = this.#oldest) {
      const json = this.#replyTo(step);
      if (json === undefined) break;
      this.#oldest = step.next;
      if (!step.next) this.#newest = undefined;
      this.weight -= step.weight;
      this.#owner.send(json, step.respond);
    }
    if (this.weight < weightBefore) this.#owner.progressed();
  }

  /** `undefined` while it is not known. */
  #replyTo(step: Step): string | undefined {
    const { work, idMember } = step;
    if (typeof work === 'string')
      return work === 'running' ? undefined : `{"type":"${work}"${idMember && `,${idMember.slice(0, -1)}`}}`;
    if (typeof work === 'function') return void this.#run(step, work);
    if (work instanceof HushgateError) return errorFrame(idMember, work);
    if (!work.settled) return undefined;
    return work.error
      ? errorFrame(idMember, work.error)
      : `{"type":"verdict",${idMember}${this.#owner.conclude(work)}}`;
  }

  #run(step: Step, effect: Effect): void {
    step.work = 'running';
    void new Promise<void>((resolve) => resolve(effect()))
      .then(() => 'ok' as const, asRefusal)
      .then((outcome) => {
        step.work = outcome;
        this.wake();
      });
  }
}

function errorFrame(idMember: string, { code, message }: HushgateError): string {
  return `{"type":"error",${idMember}"code":"${code}","message":${JSON.stringify(message)}}`;
}
