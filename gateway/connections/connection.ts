import { asRefusal, HushgateError } from '../../shared/errors.ts';
import { isFields } from '../../shared/fields.ts';
import type { CloseReason } from '../../shared/protocol/frames.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { Identity } from '../access/tokens.ts';
import { isAbsent, overLimit } from '../moderation/input.ts';
import type { Message } from '../moderation/message.ts';
import { quote } from '../moderation/quote.ts';
import type { Member } from '../rooms/rooms.ts';
import { Replies, type RepliesOwner, type Request, type Respond } from './replies.ts';
import { Session, type SessionParts } from './session.ts';

/** What a connection needs of the socket beneath it. */
export interface Transport extends Member {
  /** A reply to a request that came with no `Respond`. */
  send(json: string): void;
  /** Its reader has much left to read. The transport calls `adjustReading` when that ends. */
  readonly congested: boolean;
  pause(): void;
  resume(): void;
  /** Sends what is waiting, then closes. */
  close(reason: CloseReason): void;
  /** Once a second. */
  tick?(now: number): void;
}

export interface ConnectionParts extends SessionParts {
  /** Whose a token is; rejects if its bearer may not connect. */
  admit(token: unknown): Promise<Identity>;
  /** Why a bearer who was admitted may not stay. */
  lapseOf(identity: Identity, now: number): CloseReason | undefined;
  forget(connection: Connection): void;
}

/** Reading stops with this much unanswered (in short messages), and goes on at half of it. */
const MAX_UNANSWERED = 1024;
/** Frames in a second beyond what a player's limits could accept, after which it is not read until the next. */
const SPARE_FRAMES = 200;

const NO_ID: Request = { idMember: '', respond: undefined };

/** One client, whatever carries its frames: who it is, the order of its replies, and when to stop reading from it. */
export class Connection implements RepliesOwner {
  readonly #transport: Transport;
  readonly #parts: ConnectionParts;
  readonly #replies = new Replies(this);
  readonly #openedAt = Date.now();
  #session: Session | undefined = undefined;
  /** Frames that came while a token was being checked. */
  #held: Parameters<Connection['receive']>[] | undefined = undefined;
  #framesThisSecond = 0;
  #paused = false;
  /** Set once no more requests are taken; the transport closes when those already taken are answered. */
  #closing: CloseReason | undefined = undefined;
  #closed = false;

  constructor(transport: Transport, parts: ConnectionParts) {
    this.#transport = transport;
    this.#parts = parts;
  }

  /** For a client whose token came with its handshake. */
  welcome(identity: Identity, request = NO_ID): void {
    if (this.#session) this.#session.renew(identity);
    else this.#session = new Session(identity, this.#transport, this.#replies, this.#parts);
    this.#replies.add(request, this.#parts.moderation.loaded ? { type: 'ready' } : { type: 'ready', loaded: false });
  }

  /** `frame` is the parsed JSON, or `undefined` if it was none. */
  receive(frame: unknown, bytes: number, respond?: Respond): void {
    if (this.#closed) return;
    if (this.#held) return void this.#held.push([frame, bytes, respond]);
    this.#framesThisSecond++;
    const id = isFields(frame) ? frame.id : undefined;
    const idMember = typeof id === 'string' ? `"id":${quote(id)},` : Number.isFinite(id) ? `"id":${id},` : '';
    const request = { idMember, respond };
    try {
      const { config } = this.#parts;
      if (bytes > config.maxFrameBytes) throw overLimit('the frame', 'bytes', 'maxFrameBytes', config);
      if (!isFields(frame)) throw new HushgateError('bad_request', 'a request must be a JSON object, in a text frame');
      if (idMember === '' && !isAbsent(id)) throw new HushgateError('bad_request', '"id" must be a string or a number');
      if (this.#closing) throw new HushgateError('unavailable', `the connection is closing (${this.#closing})`);
      if (frame.type === 'auth') void this.#authenticate(frame.token, request);
      else if (this.#session) this.#replies.add(request, this.#session.take(frame));
      else throw new HushgateError('unauthorized', 'send {"type":"auth","token":...} first');
    } catch (error) {
      this.#replies.add(request, asRefusal(error));
    }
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
    if (this.#replies.weight === 0) this.#parts.forget(this);
  }

  /** Once a second. */
  tick(now: number): void {
    this.#framesThisSecond = 0;
    const late = now - this.#openedAt >= this.#parts.config.authTimeout ? 'auth_timeout' : undefined;
    const reason = this.#session ? this.#parts.lapseOf(this.#session.identity, now) : late;
    if (reason) this.finish(reason);
    this.adjustReading();
    this.#transport.tick?.(now);
  }

  adjustReading(): void {
    const unanswered = this.#replies.weight;
    const pause =
      unanswered >= (this.#paused ? MAX_UNANSWERED / 2 : MAX_UNANSWERED) ||
      (unanswered > 0 && this.#parts.moderation.behind) ||
      this.#transport.congested ||
      this.#held !== undefined ||
      this.#floods();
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
    if (this.#closed) this.#parts.forget(this);
    else if (this.#closing) this.#transport.close(this.#closing);
  }

  #floods(): boolean {
    if (this.#framesThisSecond <= SPARE_FRAMES) return false;
    const role = this.#session?.identity.role;
    if (role === 'server' || role === 'ops') return false;
    const { playerRate, playerBurst, playerRooms } = this.#parts.config;
    return this.#framesThisSecond > SPARE_FRAMES + playerRate + playerBurst + playerRooms;
  }

  async #authenticate(token: unknown, request: Request): Promise<void> {
    const held: Parameters<Connection['receive']>[] = [];
    this.#held = held;
    try {
      const identity = await this.#parts.admit(token);
      if (!this.#closed) this.welcome(identity, request);
    } catch (error) {
      const refusal = asRefusal(error);
      this.#replies.add(request, refusal);
      if (!this.#session) this.finish(refusal.code === 'forbidden' ? 'banned' : 'unauthorized');
    }
    this.#held = undefined;
    for (const frame of held) this.receive(...frame);
    this.adjustReading();
  }
}

/** A frame over the limit is read, so that it can be refused by name and the connection kept. One over this is not. */
export const readableFrameBytes = (config: Config): number => 16 * config.maxFrameBytes;
