import { asRefusal, errorFields, HushgateError } from '../../shared/errors.ts';
import { Message, type Waiter } from '../moderation/message.ts';

/** Sends the reply to one request. Socket.IO uses this for a request that asks for an acknowledgement. */
export type Respond = (json: string) => void;

/** Something that must wait for the requests before it, such as a join. Its reply is `ok`, with the fields that it gives. */
export type Effect = () => Promise<object | undefined>;

export interface Request {
  /** The reply starts with this text, such as `"id":7,`. It is empty if the request had no id. */
  readonly idMember: string;
  readonly respond: Respond | undefined;
}

export interface RepliesOwner {
  /** Sends a published message to its room. This is the last step of its way, just before its verdict is sent. */
  deliver(message: Message): void;
  /** Whether verdicts on this connection list their hits. A player's do not. */
  readonly seesHits: boolean;
  send(json: string, respond: Respond | undefined): void;
  /** Is called after one or more requests were answered. */
  progressed(): void;
}

export interface Reply {
  type: 'ok' | 'ready';
  loaded?: false;
}

interface PendingRequest extends Request {
  /** This is `undefined` while an effect runs. */
  work: Message | Effect | HushgateError | Reply | undefined;
  readonly weight: number;
  next: PendingRequest | undefined;
}

/**
 * A connection's unanswered requests, oldest first. Messages are checked all at once, but each request takes effect
 * and is answered only when it is the oldest, so a publish that follows a join finds its sender in the room.
 */
export class Replies implements Waiter {
  readonly #owner: RepliesOwner;
  #oldest: PendingRequest | undefined = undefined;
  #newest: PendingRequest | undefined = undefined;
  /** The total weight of the unanswered requests. A short message weighs 1. */
  weight = 0;

  constructor(owner: RepliesOwner) {
    this.#owner = owner;
  }

  add(request: Request, work: NonNullable<PendingRequest['work']>): void {
    const weight = work instanceof Message ? work.weight : 1;
    const pending: PendingRequest = {
      idMember: request.idMember,
      respond: request.respond,
      work,
      weight,
      next: undefined,
    };
    this.weight += weight;
    if (this.#newest) this.#newest.next = pending;
    this.#newest = pending;
    if (this.#oldest) return;
    this.#oldest = pending;
    this.wake();
  }

  /** Carries out and answers the oldest requests, up to the first one that still has to wait. */
  wake(): void {
    const weightBefore = this.weight;
    for (let pending = this.#oldest; pending; pending = this.#oldest) {
      const { work } = pending;
      if (typeof work === 'function') void this.#runEffect(pending, work);
      if (work === undefined || typeof work === 'function' || (work instanceof Message && !work.settled)) break;

      if (work instanceof Message && work.published && !work.error) this.#owner.deliver(work);
      this.#oldest = pending.next;
      if (!pending.next) this.#newest = undefined;
      this.weight -= pending.weight;
      this.#owner.send(replyFrame(pending.idMember, work, this.#owner.seesHits), pending.respond);
    }
    if (this.weight < weightBefore) this.#owner.progressed();
  }

  async #runEffect(pending: PendingRequest, effect: Effect): Promise<void> {
    pending.work = undefined;
    pending.work = await effect().then((fields): Reply => ({ type: 'ok', ...fields }), asRefusal);
    this.wake();
  }
}

function replyFrame(idMember: string, outcome: Message | HushgateError | Reply, withHits: boolean): string {
  if (outcome instanceof Message) {
    if (outcome.error) return errorFrame(idMember, outcome.error);
    return `{"type":"verdict",${idMember}${outcome.verdictMembers(withHits)}}`;
  }
  if (outcome instanceof HushgateError) return errorFrame(idMember, outcome);
  return `{${idMember}${JSON.stringify(outcome).slice(1)}`;
}

function errorFrame(idMember: string, error: HushgateError): string {
  return `{"type":"error",${idMember}${JSON.stringify(errorFields(error)).slice(1)}`;
}
