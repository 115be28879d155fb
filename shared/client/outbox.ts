import { HushgateError } from '../errors.ts';
import type { ReplyFrame, RequestFrame } from '../protocol/frames.ts';
import { type Disconnection, errorOf, type Link } from './link.ts';
import type { Settings } from './options.ts';

/** The error for a request that no gateway answered in time. Its `code` is `unavailable`. */
export class UnreachableError extends HushgateError {
  override name = 'UnreachableError';
  /** If this is false, the request had no effect. If it is true, a gateway may have carried the request out. */
  readonly sent: boolean;
  /** If the request was a message, a client with a `server` token can safely send it again with this id. */
  readonly messageId: string | undefined;

  constructor(message: string, request: { sent: boolean; messageId: string | undefined }) {
    super('unavailable', message);
    this.sent = request.sent;
    this.messageId = request.messageId;
  }
}

interface Request {
  readonly json: string;
  /** Only `moderate` and `publish` requests have a message id. */
  readonly messageId: string | undefined;
  /** This is true if the client made the id. Such an id is not in `json`, because a player may not send one. */
  readonly idMadeHere: boolean;
  readonly deadline: number;
  /** This is true if the request may have reached a gateway on any connection. */
  sent: boolean;
  /** This is the value that `sent` had before the current connection. */
  sentEarlier: boolean;
  resolve(reply: ReplyFrame): void;
  reject(error: HushgateError): void;
}

/**
 * Holds the caller's unanswered requests, oldest first. They are sent again after a reconnection, and settle in order.
 */
export class Outbox {
  readonly #settings: Settings;
  readonly #requests = new Set<Request>();
  readonly #idPrefix =
    `c${Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join('')}-`;
  #idsMade = 0;
  /**
   * The number of requests that timed out but are still unanswered. They count towards `maxPending`, because otherwise
   * a slow gateway would let requests pile up without limit.
   */
  #overdue = 0;
  #link: Link | undefined;
  /**
   * The current time, as the sum of all ticks. It stops while the event loop is stalled, so a stall cannot time out a
   * request whose reply has already arrived.
   */
  #now = 0;
  #outage = { since: 0, cause: 'still connecting' };
  #onEmpty: (() => void) | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  add(frame: RequestFrame): Promise<ReplyFrame> {
    const { maxPending, timeoutMs } = this.#settings;
    return new Promise((resolve, reject) => {
      if (this.#requests.size + this.#overdue >= maxPending)
        throw new HushgateError('unavailable', `${maxPending} requests are unanswered already (maxPending)`);
      const isMessage = frame.type === 'moderate' || frame.type === 'publish';
      const request: Request = {
        json: jsonOf(frame),
        messageId: isMessage ? (frame.messageId ?? this.#idPrefix + this.#idsMade++) : undefined,
        idMadeHere: isMessage && frame.messageId === undefined,
        deadline: this.#now + timeoutMs,
        sent: false,
        sentEarlier: false,
        resolve,
        reject,
      };
      this.#requests.add(request);
      if (this.#link) this.#send(this.#link, request);
      else if (this.#outageIsLong()) this.#expire(request);
    });
  }

  attach(link: Link): void {
    this.#link = link;
    for (const request of this.#requests) this.#send(link, request);
  }

  /** Called when a connection has ended, whether or not it had become ready. */
  detach({ error, orderly, oversized }: Disconnection): void {
    const link = this.#link;
    this.#link = undefined;
    this.#overdue = 0;
    this.#outage = { since: link ? this.#now : this.#outage.since, cause: error.message };
    if (!link) return;
    if (oversized) this.#rejectLargest();
    for (const request of this.#requests) {
      if (orderly) request.sent = request.sentEarlier;
      else if (request.messageId !== undefined && !link.maySetMessageId) {
        // A player's message has no id by which the gateway could recognize a repeat, so it is not sent again.
        const message = `the message may or may not have been delivered: ${error.message}`;
        this.#settle(request, new UnreachableError(message, { sent: true, messageId: undefined }));
      }
    }
  }

  tick(elapsedMs: number): void {
    this.#now += elapsedMs;
    for (const request of this.#requests) {
      if (request.deadline >= this.#now && !this.#outageIsLong()) break;
      this.#expire(request);
    }
  }

  rejectAll(error: HushgateError): void {
    for (const request of this.#requests) this.#settle(request, error);
  }

  /** Calls the callback as soon as no request is unanswered, which may be at once. */
  whenEmpty(callback: () => void): void {
    if (this.#requests.size === 0) callback();
    else this.#onEmpty = callback;
  }

  /** During a long outage, requests fail at once. Otherwise every message would be delayed by the whole timeout. */
  #outageIsLong(): boolean {
    return !this.#link && this.#now - this.#outage.since > this.#settings.timeoutMs;
  }

  #send(link: Link, request: Request): void {
    const { json, messageId, idMadeHere } = request;
    request.sentEarlier = request.sent;
    request.sent = true;
    link.send(idMadeHere && link.maySetMessageId ? `{"messageId":"${messageId}",${json.slice(1)}` : json, (reply) => {
      if (!this.#requests.has(request)) this.#overdue--;
      this.#settle(request, reply.type === 'error' ? errorOf(reply) : reply);
    });
  }

  #expire(request: Request): void {
    if (this.#link) this.#overdue++;
    const cause = this.#link ? 'the gateway is behind' : this.#outage.cause;
    this.#settle(request, new UnreachableError(`no answer within ${this.#settings.timeoutMs} ms (${cause})`, request));
  }

  /**
   * Rejects the request that was too large for the gateway, because sending it again would close the next connection
   * too.
   */
  #rejectLargest(): void {
    let largest: { request: Request; bytes: number } | undefined;
    for (const request of this.#requests) {
      const bytes = new TextEncoder().encode(request.json).length;
      if (!largest || bytes > largest.bytes) largest = { request, bytes };
    }
    if (!largest) return;
    const message = `the request, of ${largest.bytes} bytes, is far over the gateway's frame limit`;
    this.#settle(largest.request, new HushgateError('too_large', message));
  }

  #settle(request: Request, outcome: ReplyFrame | HushgateError): void {
    if (!this.#requests.delete(request)) return;
    if (outcome instanceof HushgateError) request.reject(outcome);
    else request.resolve(outcome);
    if (this.#requests.size === 0) this.#onEmpty?.();
  }
}

function jsonOf(frame: RequestFrame): string {
  try {
    return JSON.stringify(frame);
  } catch (cause) {
    throw new HushgateError('bad_request', 'the request cannot be written as JSON; look at its "meta"', { cause });
  }
}
