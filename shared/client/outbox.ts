import { HushgateError } from '../errors.ts';
import type { ReplyFrame, RequestFrame } from '../protocol/frames.ts';
import { type Ending, errorOf, type Link } from './link.ts';
import type { Settings } from './options.ts';

/** No gateway answered. Its `code` is `unavailable`. */
export class UnreachableError extends HushgateError {
  override name = 'UnreachableError';
  /** False if the request surely had no effect. If true, a gateway may have carried it out. */
  readonly sent: boolean;
  /** For a message: the id under which a `server` can safely send it again. */
  readonly messageId: string | undefined;

  constructor(message: string, request: { sent: boolean; messageId: string | undefined }) {
    super('unavailable', message);
    this.sent = request.sent;
    this.messageId = request.messageId;
  }
}

interface Request {
  readonly json: string;
  /** Messages alone have one. */
  readonly messageId: string | undefined;
  /** The id is ours and not in `json`, since a player may not send one. */
  readonly idMadeHere: boolean;
  readonly deadline: number;
  /** Some link may have got it to a gateway. */
  sent: boolean;
  /** `sent`, as it was before the present link. */
  sentEarlier: boolean;
  resolve(reply: ReplyFrame): void;
  reject(error: HushgateError): void;
}

/** The caller's unanswered requests, oldest first. They outlive a link, and settle in order. */
export class Outbox {
  readonly #settings: Settings;
  readonly #requests = new Set<Request>();
  readonly #idPrefix =
    `c${Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join('')}-`;
  #idsMade = 0;
  /** Requests that timed out but that the link still holds. They count against the bound, or a slow gateway would lift it. */
  #overdue = 0;
  #link: Link | undefined;
  /** The sum of the ticks. It stands still with the event loop, so a stall never times out a reply that has come. */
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

  /** A link has ended, ready or not. */
  detach({ error, orderly, oversized }: Ending): void {
    const link = this.#link;
    this.#link = undefined;
    this.#overdue = 0;
    this.#outage = { since: link ? this.#now : this.#outage.since, cause: error.message };
    if (!link) return;
    if (oversized) this.#rejectLargest();
    for (const request of this.#requests) {
      if (orderly) request.sent = request.sentEarlier;
      else if (request.messageId !== undefined && !link.namesMessages) {
        // With no id to know it by, a second copy could reach the room.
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

  /** Calls back once nothing is unanswered, which may be at once. */
  whenEmpty(callback: () => void): void {
    if (this.#requests.size === 0) callback();
    else this.#onEmpty = callback;
  }

  /** Past this nobody is kept waiting, or a long outage would delay every message by the whole time-out. */
  #outageIsLong(): boolean {
    return !this.#link && this.#now - this.#outage.since > this.#settings.timeoutMs;
  }

  #send(link: Link, request: Request): void {
    const { json, messageId, idMadeHere } = request;
    request.sentEarlier = request.sent;
    request.sent = true;
    link.send(idMadeHere && link.namesMessages ? `{"messageId":"${messageId}",${json.slice(1)}` : json, (reply) => {
      if (!this.#requests.has(request)) this.#overdue--;
      this.#settle(request, reply.type === 'error' ? errorOf(reply) : reply);
    });
  }

  #expire(request: Request): void {
    if (this.#link) this.#overdue++;
    const cause = this.#link ? 'the gateway is behind' : this.#outage.cause;
    this.#settle(request, new UnreachableError(`no answer within ${this.#settings.timeoutMs} ms (${cause})`, request));
  }

  /** Sent again, it would end the next link too. */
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
