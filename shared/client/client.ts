import { HushgateError } from '../errors.ts';
import { isFields } from '../fields.ts';
import type { Filter } from '../filter/result.ts';
import type {
  CheckInput,
  CheckVerdict,
  MessageInput,
  MessagePush,
  ReplyFrame,
  RequestFrame,
  RestorePush,
  RetractPush,
  SanctionPush,
  Topic,
  Verdict,
} from '../protocol/frames.ts';
import type { DecisionPush, UndoPush } from '../protocol/review-frames.ts';
import { Emitter } from './emitter.ts';
import { type Disconnection, errorOf, Link } from './link.ts';
import { type ClientOptions, readOptions, type Settings } from './options.ts';
import { Outbox, UnreachableError } from './outbox.ts';
import { type SubscribeOptions, Subscriptions } from './subscriptions.ts';

/** The fields of a message besides its text. A client with a player's token may not set any of them. */
export type MessageContext = Omit<MessageInput, 'text'>;

/** The verdict that `moderate` returns. */
export interface ClientVerdict extends Verdict {
  /**
   * This is set when no gateway answered and `whenUnreachable` gave the verdict. No case is made, and `revision` is 0.
   */
  offline?: true;
}

/** The optional fields of a report. A client with a player's token can give only the `reason`. */
export interface ReportDetails {
  /** Why the message is reported, in at most 500 characters. */
  reason?: string | undefined;
  /** The user who reports. A client with a server's token must give it. */
  reporter?: string | undefined;
  /** The message's sender. It is used only if no gateway remembers the message. */
  user?: string | undefined;
  /** The message as it was typed. It goes with `user`. */
  text?: string | undefined;
}

/** The events of a client, each with the value that its listeners receive. */
export interface ClientEvents {
  /** A message was published to a room that the client has joined. */
  message: MessagePush;
  /** A moderator removed a message from a joined room. Hide it. */
  retract: RetractPush;
  /** A moderator's decision changed the text of a message in a joined room. */
  restore: RestorePush;
  /** A case was decided. These events start after `subscribe('decisions')`. */
  decision: DecisionPush;
  /** A decision was taken back. These events start after `subscribe('decisions', { undos: true })`. */
  undo: UndoPush;
  /**
   * A sanction was imposed or lifted. These events start after `subscribe('sanctions')`. A player gets their own
   * warnings without subscribing.
   */
  sanction: SanctionPush;
  /** The client has connected and has rejoined its rooms. */
  connect: undefined;
  /** A connection was lost, or an attempt to connect failed. The client will try again. */
  disconnect: HushgateError;
  /** A room or a subscription could not be resumed, or the token could not be renewed. */
  error: HushgateError;
  /**
   * The client has stopped for good. The value is `undefined` after `close()`, and otherwise says why the gateway
   * refused the client.
   */
  close: HushgateError | undefined;
}

const FIRST_BACKOFF_MS = 250;
const TICKS_PER_TIMEOUT = 10;

/** Creates a client, which connects and then reconnects until it is closed. Requests can be made at once. */
export function createClient(options: ClientOptions): Client {
  return new Client(readOptions(options));
}

/** A connection to a gateway that reconnects by itself. Create one with `createClient`. */
export class Client {
  readonly #settings: Settings;
  readonly #events = new Emitter<ClientEvents>();
  readonly #outbox: Outbox;
  readonly #rooms = new Set<string>();
  readonly #ticker: ReturnType<typeof setInterval>;
  readonly #subscriptions = new Subscriptions();
  #link: Link | undefined;
  #connected = false;
  #attempts = 0;
  #failuresInARow = 0;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** Once this is set, every new request is rejected with it. */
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

  /** Tells whether the client is connected now. Requests made while it is not connected wait for a connection. */
  get connected(): boolean {
    return this.#connected;
  }

  /** Adds a listener for an event, and returns a function that removes it. */
  on<Name extends keyof ClientEvents>(name: Name, listener: (event: ClientEvents[Name]) => void): () => void {
    return this.#events.on(name, listener);
  }

  /**
   * Checks a message that the caller will deliver. Show the verdict's `text`, unless its action is `hold` or `block`.
   * The promise rejects with a `HushgateError` if the message is refused, for example with the code `muted`.
   */
  async moderate(text: string, context: MessageContext = {}): Promise<ClientVerdict> {
    try {
      return verdictOf<Verdict>(await this.#request({ type: 'moderate', ...inputOf(text, context) }));
    } catch (error) {
      const result = this.#filterAfter(error).check(text, context);
      return { messageId: (error as UnreachableError).messageId as string, ...result, revision: 0, offline: true };
    }
  }

  /**
   * Tells what a text would get, without making a case or looking at its sender. Pass `kind: 'name'` for a nickname or
   * a room's name. It needs a server's token.
   */
  async check(text: string, context: Omit<CheckInput, 'text'> = {}): Promise<CheckVerdict & { offline?: true }> {
    const { room, roles } = inputOf(text, context as MessageContext);
    try {
      return verdictOf<CheckVerdict>(await this.#request({ type: 'check', text, room, roles, kind: context.kind }));
    } catch (error) {
      const { hits, ...result } = this.#filterAfter(error).check(text, context);
      return { ...result, hits: [...hits], revision: 0, offline: true };
    }
  }

  /** Reports a message to the moderators. A player must be in the room, and is not told the `caseId`. */
  async report(room: string, messageId: string, details: ReportDetails = {}): Promise<{ caseId?: string }> {
    if (!isFields(details)) throw new HushgateError('bad_request', "the report's details must be an object");
    const { reason, reporter, user, text }: ReportDetails = details;
    const reply = await this.#request({ type: 'report', room, messageId, reason, reporter, user, text });
    return 'caseId' in reply ? { caseId: reply.caseId } : {};
  }

  /** Checks a message and, unless it is held or blocked, has the gateway deliver it to the room. */
  async publish(room: string, text: string, context: Omit<MessageContext, 'room'> = {}): Promise<Verdict> {
    return verdictOf<Verdict>(await this.#request({ type: 'publish', ...inputOf(text, context), room }));
  }

  /**
   * Joins a room, to receive its `message`, `retract` and `restore` events. The client rejoins after a reconnection.
   */
  async join(room: string): Promise<void> {
    await this.#request({ type: 'join', room });
    this.#rooms.add(room);
  }

  /** Leaves a room. This also succeeds while no gateway is reachable. */
  async leave(room: string): Promise<void> {
    this.#rooms.delete(room);
    try {
      await this.#request({ type: 'leave', room });
    } catch (error) {
      // A client without a connection is in no room, and it will not rejoin this one.
      if (!(error instanceof UnreachableError)) throw error;
    } finally {
      // The room is deleted again, because an earlier `join` may have been answered in the meantime.
      this.#rooms.delete(room);
    }
  }

  /** Starts the `decision` or `sanction` events, from now or after a `cursor`. None is missed during a reconnection. */
  async subscribe(topic: Topic, options: SubscribeOptions = {}): Promise<void> {
    await this.#subscriptions.add(topic, options, (frame) => this.#request(frame));
  }

  /** Refuses new requests, waits for the answers to the earlier ones, and then disconnects. */
  close(): Promise<void> {
    this.#refusal ??= new HushgateError('unavailable', 'the client is closed');
    this.#outbox.whenEmpty(() => this.#end(undefined));
    return this.#closed;
  }

  #request(frame: RequestFrame): Promise<ReplyFrame> {
    return this.#refusal ? Promise.reject(this.#refusal) : this.#outbox.add(frame);
  }

  /** Returns the filter that answers in the gateway's place after this error, or throws the error if none does. */
  #filterAfter(error: unknown): Filter {
    const { whenUnreachable } = this.#settings;
    if (!(error instanceof UnreachableError) || whenUnreachable === 'reject') throw error;
    return whenUnreachable === 'allow' ? ALLOW_ALL : whenUnreachable;
  }

  #connect(): void {
    const { urls } = this.#settings;
    const link = new Link(urls[this.#attempts++ % urls.length], this.#settings, {
      ready: () => this.#resume(link),
      pushed: (frame) => this.#pushed(frame as ClientEvents[(typeof PUSHES)[number]]),
      roomsChanged: () => this.#rejoin(link),
      renewalFailed: (error) => this.#events.emit('error', error),
      ended: (disconnection) => this.#lost(disconnection),
    });
    this.#link = link;
  }

  /** Rooms are rejoined before requests are sent again, so that the sender receives its own resent messages. */
  #resume(link: Link): void {
    this.#rejoin(link);
    this.#subscriptions.resume(link, this.#settings.maxBackoffMs, (error) => this.#events.emit('error', error));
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

  #pushed(frame: ClientEvents[(typeof PUSHES)[number]]): void {
    this.#subscriptions.received(frame);
    // A newer gateway may push types that this client does not know. They are ignored.
    if (PUSHES.includes(frame.type)) this.#events.emit(frame.type, frame);
  }

  #lost(disconnection: Disconnection): void {
    this.#link = undefined;
    this.#connected = false;
    if (disconnection.final) {
      this.#end(disconnection.error);
      return;
    }
    // The delay is random, so that the clients of a stopped gateway do not all reconnect at the same moment.
    const ceilingMs = Math.min(FIRST_BACKOFF_MS * 2 ** this.#failuresInARow++, this.#settings.maxBackoffMs);
    this.#retry = setTimeout(() => this.#connect(), Math.random() * ceilingMs);
    this.#outbox.detach(disconnection);
    if (!this.#ended) this.#events.emit('disconnect', disconnection.error);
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

const PUSHES = ['message', 'retract', 'restore', 'decision', 'undo', 'sanction'] as const;

const ALLOW_ALL: Filter = { check: (text) => ({ action: 'allow', text, hits: [] }) };

/** Copies only the known fields, so that a context built from a user's payload cannot set `type` or `id`. */
function inputOf(text: string, context: MessageContext): MessageInput {
  if (!isFields(context)) throw new HushgateError('bad_request', 'the context must be an object');
  const { user, room, roles, joinedAt, messageId, meta }: MessageContext = context;
  if (typeof text !== 'string') throw new HushgateError('bad_request', 'the text must be a string');
  return { text, user, room, roles, joinedAt, messageId: messageId ?? undefined, meta };
}

function verdictOf<Result>(reply: ReplyFrame): Result {
  const { type: _type, id: _id, ...verdict } = reply;
  return verdict as Result;
}
