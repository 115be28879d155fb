import { HushgateError } from '../errors.ts';
import { isFields } from '../fields.ts';
import type { Filter } from '../filter/result.ts';
import type {
  MessageInput,
  MessagePush,
  ReplyFrame,
  RequestFrame,
  RestorePush,
  RetractPush,
  Verdict,
} from '../protocol/frames.ts';
import type { DecisionEntry } from '../queue/api.ts';
import { Emitter } from './emitter.ts';
import { type Ending, errorOf, Link } from './link.ts';
import { type ClientOptions, readOptions, type Settings } from './options.ts';
import { Outbox, UnreachableError } from './outbox.ts';

/** What may be said of a message besides its text. A player may say none of it. */
export type MessageContext = Omit<MessageInput, 'text'>;

export interface ClientVerdict extends Verdict {
  /** Set when `whenUnreachable` gave the verdict. No case is made, and `revision` is 0. */
  offline?: true;
}

export interface ClientEvents {
  message: MessagePush;
  retract: RetractPush;
  restore: RestorePush;
  decision: DecisionEntry;
  /** Connected, and back in its rooms. */
  connect: undefined;
  /** A connection or an attempt at one has failed. The client will try again. */
  disconnect: HushgateError;
  /** A room or the decisions could not be resumed, or the token could not be renewed. */
  error: HushgateError;
  /** The end: after `close()`, or with the reason why the gateway will not have it back. */
  close: HushgateError | undefined;
}

const FIRST_BACKOFF_MS = 250;
const TICKS_PER_TIMEOUT = 10;

/** Starts to connect, and stays connected until it is closed. Requests may be made at once. */
export function createClient(options: ClientOptions): Client {
  return new Client(readOptions(options));
}

export class Client {
  readonly #settings: Settings;
  readonly #events = new Emitter<ClientEvents>();
  readonly #outbox: Outbox;
  readonly #rooms = new Set<string>();
  readonly #ticker: ReturnType<typeof setInterval>;
  /** Set while subscribed, with the place to resume from. */
  #decisions: { after: string | undefined } | undefined;
  #link: Link | undefined;
  #connected = false;
  #attempts = 0;
  #failuresInARow = 0;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** Why no more requests are taken. */
  #refusal: HushgateError | undefined;
  readonly #closed = new Promise<void>((resolve) => this.#events.on('close', () => resolve()));
  #ended = false;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#outbox = new Outbox(settings);
    const tickMs = Math.min(settings.timeoutMs / TICKS_PER_TIMEOUT, settings.heartbeatMs, 1000);
    this.#ticker = setInterval(() => {
      this.#link?.tick(tickMs);
      this.#outbox.tick(tickMs);
    }, tickMs);
    this.#connect();
  }

  get connected(): boolean {
    return this.#connected;
  }

  /** Gives the way to stop listening. */
  on<Name extends keyof ClientEvents>(name: Name, listener: (event: ClientEvents[Name]) => void): () => void {
    return this.#events.on(name, listener);
  }

  /** Checks a message that the caller will deliver. Show the verdict's `text`, unless it is held or blocked. */
  async moderate(text: string, context: MessageContext = {}): Promise<ClientVerdict> {
    try {
      return verdictOf(await this.#request({ type: 'moderate', ...inputOf(text, context) }));
    } catch (error) {
      const { whenUnreachable } = this.#settings;
      if (!(error instanceof UnreachableError) || whenUnreachable === 'reject') throw error;
      const result = (whenUnreachable === 'allow' ? ALLOW_ALL : whenUnreachable).check(text, context);
      return { messageId: error.messageId as string, ...result, revision: 0, offline: true };
    }
  }

  /** Checks a message and, unless it is held or blocked, has the gateway deliver it to the room. */
  async publish(room: string, text: string, context: Omit<MessageContext, 'room'> = {}): Promise<Verdict> {
    return verdictOf(await this.#request({ type: 'publish', ...inputOf(text, context), room }));
  }

  /** From now on, and after every reconnection, the room's `message`, `retract` and `restore` events come. */
  async join(room: string): Promise<void> {
    await this.#request({ type: 'join', room });
    this.#rooms.add(room);
  }

  async leave(room: string): Promise<void> {
    this.#rooms.delete(room);
    try {
      await this.#request({ type: 'leave', room });
    } catch (error) {
      // With no connection it is in no room, and it will not go back to this one.
      if (!(error instanceof UnreachableError)) throw error;
    } finally {
      // Again, for a join that was still unanswered.
      this.#rooms.delete(room);
    }
  }

  /** Starts the `decision` events, from now or from a decision's `cursor`. A reconnection misses none. */
  async subscribe(topic: 'decisions', { after }: { after?: string | undefined } = {}): Promise<void> {
    const before = this.#decisions;
    const { cursor } = (await this.#request({ type: 'subscribe', topic, after })) as { cursor?: string };
    // Unless a decision came hard on the reply's heels, and has moved the place on already.
    if (this.#decisions === before) this.#decisions = { after: after ?? cursor };
  }

  /** Takes no more requests, waits for the answers to those it has, and disconnects. */
  close(): Promise<void> {
    this.#refusal ??= new HushgateError('unavailable', 'the client is closed');
    this.#outbox.whenEmpty(() => this.#end(undefined));
    return this.#closed;
  }

  #request(frame: RequestFrame): Promise<ReplyFrame> {
    return this.#refusal ? Promise.reject(this.#refusal) : this.#outbox.add(frame);
  }

  #connect(): void {
    const { urls } = this.#settings;
    const link = new Link(urls[this.#attempts++ % urls.length], this.#settings, {
      ready: () => this.#resume(link),
      pushed: (frame) => this.#pushed(frame as ClientEvents[(typeof PUSHES)[number]]),
      roomsChanged: () => this.#rejoin(link),
      renewalFailed: (error) => this.#events.emit('error', error),
      ended: (ending) => this.#lost(ending),
    });
    this.#link = link;
  }

  /** Rooms come first, so that a message sent again finds its sender among the members. */
  #resume(link: Link): void {
    this.#rejoin(link);
    if (this.#decisions) this.#resubscribe(link);
    link.ask({ type: 'ping' }, () => {
      this.#connected = true;
      this.#failuresInARow = 0;
      this.#events.emit('connect', undefined);
    });
    this.#outbox.attach(link);
  }

  #rejoin(link: Link): void {
    for (const room of this.#rooms) {
      link.ask({ type: 'join', room }, (reply) => {
        if (reply.type !== 'error') return;
        this.#rooms.delete(room);
        this.#events.emit('error', errorOf(reply, `could not rejoin ${JSON.stringify(room)}: `));
      });
    }
  }

  #resubscribe(link: Link): void {
    link.ask({ type: 'subscribe', topic: 'decisions', ...this.#decisions }, (reply) => {
      if (reply.type !== 'error') return;
      if (reply.code === 'unavailable') link.later(this.#settings.maxBackoffMs, () => this.#resubscribe(link));
      this.#events.emit('error', errorOf(reply, 'could not resume the decisions: '));
    });
  }

  #pushed(frame: ClientEvents[(typeof PUSHES)[number]]): void {
    if (frame.type === 'decision') this.#decisions = { after: frame.cursor };
    // A later gateway may push kinds that this client has not heard of.
    if (PUSHES.includes(frame.type)) this.#events.emit(frame.type, frame);
  }

  #lost(ending: Ending): void {
    this.#link = undefined;
    this.#connected = false;
    if (ending.final) {
      this.#end(ending.error);
      return;
    }
    // Any time up to the ceiling, so that the clients of a gateway that stops do not all come back at once.
    const ceilingMs = Math.min(FIRST_BACKOFF_MS * 2 ** this.#failuresInARow++, this.#settings.maxBackoffMs);
    this.#retry = setTimeout(() => this.#connect(), Math.random() * ceilingMs);
    this.#outbox.detach(ending);
    if (!this.#ended) this.#events.emit('disconnect', ending.error);
  }

  #end(error: HushgateError | undefined): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#connected = false;
    this.#refusal ??= error;
    clearInterval(this.#ticker);
    clearTimeout(this.#retry);
    this.#link?.close();
    if (error) this.#outbox.rejectAll(error);
    this.#events.emit('close', error);
  }
}

const PUSHES = ['message', 'retract', 'restore', 'decision'] as const;

const ALLOW_ALL: Filter = { check: (text) => ({ action: 'allow', text, hits: [] }) };

/** Field by field, so that a context spread from a user's payload cannot set `type` or `id`. */
function inputOf(text: string, context: MessageContext): MessageInput {
  if (!isFields(context)) throw new HushgateError('bad_request', 'the context must be an object');
  const { user, room, roles, messageId, meta }: MessageContext = context;
  if (typeof text !== 'string') throw new HushgateError('bad_request', 'the text must be a string');
  return { text, user, room, roles, messageId: messageId ?? undefined, meta };
}

function verdictOf(reply: ReplyFrame): Verdict {
  const { type: _type, id: _id, ...verdict } = reply as ReplyFrame & Verdict;
  return verdict;
}
