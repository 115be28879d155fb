import { asRefusal, HushgateError } from '../../shared/errors.ts';
import { isFields } from '../../shared/fields.ts';
import type { CloseReason } from '../../shared/protocol/frames.ts';
import type { Identity } from '../access/tokens.ts';
import { isAbsent } from '../moderation/input.ts';
import type { Message } from '../moderation/message.ts';
import { quote } from '../moderation/quote.ts';
import type { Member } from '../rooms/rooms.ts';
import type { Capacity, Place } from './capacity.ts';
import { FrameCounter } from './frame-counter.ts';
import { RefusedFrame } from './read-frame.ts';
import { Replies, type RepliesOwner, type Request, type Respond } from './replies.ts';
import { Session, type SessionParts } from './session.ts';

/** What a connection needs from its socket. */
export interface Transport extends Member {
  /** Parses what the transport gave to `receive`. It returns a `RefusedFrame`, or `undefined` if the data is not JSON. */
  parse(data: unknown, authenticated: boolean): unknown;
  /** Sends the reply to a request that came with no `Respond`. */
  send(json: string): void;
  /** This is true while the client has much left to read. The transport calls `adjustReading` when that ends. */
  readonly congested: boolean;
  pause(): void;
  resume(): void;
  /** Sends what is waiting, then closes. */
  close(reason: CloseReason): void;
  /** Is called once a second. */
  tick?(now: number): void;
}

export interface ConnectionParts extends SessionParts {
  capacity: Capacity;
  /** Returns the identity in a token, or rejects if its bearer may not connect. */
  admit(token: unknown): Promise<Identity>;
  /** Returns the reason why a bearer who was admitted must now be closed, if there is one. */
  closeReasonOf(identity: Identity, now: number): CloseReason | undefined;
  forget(connection: Connection): void;
}

/** Reading stops with this much unanswered (in short messages), and goes on at half of it. */
const MAX_UNANSWERED = 1024;
/** After this many short frames, or fewer long ones, the next frame waits until other clients have been served. */
const FRAMES_PER_TURN = 1024;
/** A longer frame may have thousands of fields, which are slow to parse, so each of its bytes counts for more. */
const LONG_FRAME_BYTES = 4096;
const CLOSE_GRACE_MS = 2000;

type Received = [data: unknown, bytes: number, respond: Respond | undefined];

const NOT_A_REQUEST = new HushgateError('bad_request', 'a request must be a JSON object, in a text frame');
const NO_ID: Request = { idMember: '', respond: undefined };

/** One client of any transport. It knows who the client is, keeps its replies in order, and says when to read from it. */
export class Connection implements RepliesOwner {
  readonly #transport: Transport;
  readonly #parts: ConnectionParts;
  readonly #replies = new Replies(this);
  readonly #openedAt = Date.now();
  #session: Session | undefined = undefined;
  readonly #place: Place;
  readonly #counter: FrameCounter;
  /** These frames are not parsed yet. They wait for a token check, for the next turn or for the next second. */
  #held: Received[] | undefined = undefined;
  #handlingHeld = false;
  #checkingToken = false;
  #framesThisTurn = 0;
  #paused = false;
  /** Set once no more requests are taken; the transport closes when those already taken are answered. */
  #closing: CloseReason | undefined = undefined;
  #closed = false;

  constructor(transport: Transport, place: Place, parts: ConnectionParts) {
    this.#place = place;
    this.#counter = new FrameCounter(parts.config);
    this.#transport = transport;
    this.#parts = parts;
  }

  /** Starts or renews the session of a client whose token was accepted. It throws if there is no room for the client. */
  welcome(identity: Identity, request = NO_ID): void {
    this.#parts.capacity.assign(this.#place, identity);
    this.#counter.assign(identity, this.#place.player);
    if (this.#session) this.#session.renew(identity);
    else this.#session = new Session(identity, this.#transport, this.#replies, this.#parts);
    this.#replies.add(request, this.#parts.moderation.loaded ? { type: 'ready' } : { type: 'ready', loaded: false });
  }

  /** Takes one frame as the transport received it, and has the transport parse it when its turn comes. */
  receive(data: unknown, bytes: number, respond?: Respond): void {
    if (this.#closed) return;
    if (this.#held || this.#mustWait()) {
      this.#held ??= [];
      this.#held.push([data, bytes, respond]);
    } else this.#handle(data, bytes, respond);
    this.adjustReading();
  }

  /** Counts a frame that the transport answered by itself. */
  countFrame(bytes: number): void {
    this.#counter.count(bytes);
    this.adjustReading();
  }

  /** Answers what was taken, then closes. */
  finish(reason: CloseReason): void {
    this.#closing ??= reason;
    this.progressed();
  }

  /** The transport has closed. Messages already taken still reach their rooms. */
  closed(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#session?.end();
    this.#handleHeld();
  }

  /** Is called once a second. */
  tick(now: number): void {
    this.#counter.startSecond(now);
    const overdueMs = now - this.#openedAt - this.#parts.config.authTimeout;
    const late = overdueMs >= 0 ? 'auth_timeout' : undefined;
    const reason = this.#session ? this.#parts.closeReasonOf(this.#session.identity, now) : late;
    // A client without a token could ignore the close frame and keep its place, so it is dropped soon after.
    if (!this.#session && overdueMs >= CLOSE_GRACE_MS) this.#place.evict();
    else if (reason) this.finish(reason);
    this.#handleHeld();
    this.#transport.tick?.(now);
  }

  adjustReading(): void {
    const unanswered = this.#replies.weight;
    const pause =
      unanswered >= (this.#paused ? MAX_UNANSWERED / 2 : MAX_UNANSWERED) ||
      (unanswered > 0 && this.#parts.moderation.behind) ||
      this.#transport.congested ||
      this.#held !== undefined ||
      this.#checkingToken ||
      this.#counter.exhausted;
    if (pause === this.#paused) return;
    this.#paused = pause;
    if (pause) this.#transport.pause();
    else this.#transport.resume();
  }

  deliver(message: Message): void {
    this.#parts.rooms.deliver(message, message.user === this.#session?.identity.sub ? this.#transport : undefined);
  }

  /** `warnings` holds frames by user. If this connection's player is among them, the frame is pushed. */
  warn(warnings: ReadonlyMap<string, string>): void {
    const identity = this.#session?.identity;
    const json = identity?.role === 'player' ? warnings.get(identity.sub) : undefined;
    if (json !== undefined && !this.#closed) this.#transport.push('sanction', json);
  }

  get seesHits(): boolean {
    return this.#session?.identity.role !== 'player';
  }

  send(json: string, respond: Respond | undefined): void {
    if (this.#closed) return;
    if (respond) respond(json);
    else this.#transport.send(json);
  }

  progressed(): void {
    if (this.#paused) this.adjustReading();
    if (this.#replies.weight > 0) return;
    if (!this.#closed) {
      if (this.#closing) this.#transport.close(this.#closing);
    } else if (!this.#held) {
      this.#parts.capacity.leave(this.#place);
      this.#parts.forget(this);
    }
  }

  #mustWait(): boolean {
    return this.#checkingToken || this.#framesThisTurn >= FRAMES_PER_TURN || this.#counter.exhausted;
  }

  #handle(data: unknown, bytes: number, respond: Respond | undefined): void {
    this.#counter.count(bytes);
    this.#framesThisTurn += bytes > LONG_FRAME_BYTES ? bytes >> 6 : 1 + (bytes >> 8);
    if (this.#framesThisTurn >= FRAMES_PER_TURN) {
      setImmediate(() => {
        this.#framesThisTurn = 0;
        this.#handleHeld();
      });
    }
    const frame = this.#transport.parse(data, this.#session !== undefined);
    const id = isFields(frame) ? frame.id : undefined;
    const idMember = typeof id === 'string' ? `"id":${quote(id)},` : Number.isFinite(id) ? `"id":${id},` : '';
    const request = { idMember, respond };
    try {
      if (frame instanceof RefusedFrame) throw frame.error;
      if (!isFields(frame)) throw NOT_A_REQUEST;
      if (idMember === '' && !isAbsent(id)) throw new HushgateError('bad_request', '"id" must be a string or a number');
      if (this.#closing) throw new HushgateError('unavailable', `the connection is closing (${this.#closing})`);
      if (frame.type === 'auth') void this.#authenticate(frame.token, request);
      else if (this.#session) this.#replies.add(request, this.#session.take(frame));
      else throw new HushgateError('unauthorized', 'send {"type":"auth","token":...} first');
    } catch (error) {
      this.#replies.add(request, asRefusal(error));
    }
  }

  /** Handles the held frames that need wait no longer. A client that has left is not waited for until the next second. */
  #handleHeld(): void {
    // Sending a reply can close the transport, which calls this method again.
    if (this.#handlingHeld) return;
    this.#handlingHeld = true;
    const held = this.#held ?? [];
    let handled = 0;
    while (handled < held.length && !this.#mustWait()) this.#handle(...held[handled++]);
    held.splice(0, handled);
    this.#handlingHeld = false;
    if (held.length === 0 || (this.#closed && this.#counter.exhausted)) this.#held = undefined;
    if (this.#closed) this.progressed();
    else this.adjustReading();
  }

  async #authenticate(token: unknown, request: Request): Promise<void> {
    this.#checkingToken = true;
    try {
      const identity = await this.#parts.admit(token);
      const hasRoom = this.#session || !this.#parts.capacity.refusalOf(identity);
      // An error in reply to the first token would tell the client never to come back, so the close code speaks alone.
      if (!hasRoom) this.finish('too_many_connections');
      else if (!this.#closed) this.welcome(identity, request);
    } catch (error) {
      const refusal = asRefusal(error);
      this.#replies.add(request, refusal);
      if (!this.#session) this.finish(refusal.code === 'forbidden' ? 'banned' : 'unauthorized');
    }
    this.#checkingToken = false;
    this.#handleHeld();
  }
}
