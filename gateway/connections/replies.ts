import { asRefusal, HushgateError } from '../../shared/errors.ts';
import { Message, type Waiter } from '../moderation/message.ts';

/** Where one reply goes, for a transport that gives each request its own way back. */
export type Respond = (json: string) => void;

/** Something that must wait for the requests before it, such as a join. Its reply is `ok`, with the fields that it gives. */
export type Effect = () => Promise<object | undefined>;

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

export interface Reply {
  type: 'ok' | 'ready';
  loaded?: false;
}

interface Step extends Request {
  /** `undefined` while an effect runs. */
  work: Message | Effect | HushgateError | Reply | undefined;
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

  add(request: Request, work: NonNullable<Step['work']>): void {
    const weight = work instanceof Message ? work.weight : 1;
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
    if (work instanceof Message) {
      if (!work.settled) return undefined;
      return work.error
        ? errorFrame(idMember, work.error)
        : `{"type":"verdict",${idMember}${this.#owner.conclude(work)}}`;
    }
    if (work instanceof HushgateError) return errorFrame(idMember, work);
    if (typeof work === 'function') return void this.#run(step, work);
    return work && `{${idMember}${JSON.stringify(work).slice(1)}`;
  }

  async #run(step: Step, effect: Effect): Promise<void> {
    step.work = undefined;
    step.work = await effect().then((fields): Reply => ({ type: 'ok', ...fields }), asRefusal);
    this.wake();
  }
}

function errorFrame(idMember: string, { code, message }: HushgateError): string {
  return `{"type":"error",${idMember}"code":"${code}","message":${JSON.stringify(message)}}`;
}
