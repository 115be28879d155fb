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
import { type Disconnection, errorOf, Link } from './link.ts';
import { type ClientOptions, readOptions, type Settings } from './options.ts';
import { Outbox, UnreachableError } from './outbox.ts';

/** The fields of a message besides its text. A client with a player's token may not set any of them. */
export type MessageContext = Omit<MessageInput, 'text'>;

/** The verdict that `moderate` returns. */
export interface ClientVerdict extends Verdict {
  /**
   * This is set when no gateway answered and `whenUnreachable` gave the verdict. No case is made, and `revision` is 0.
   */
  offline?: true;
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
  decision: DecisionEntry;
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
  /** While the client is subscribed, this holds the cursor from which to resume. */
  #decisions: { after: string | undefined } | undefined;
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

  /**
   * Starts the `decision` events, from now or after the given `cursor`. No decision is missed during a reconnection.
   */
  async subscribe(topic: 'decisions', { after }: { after?: string | undefined } = {}): Promise<void> {
    const before = this.#decisions;
    const { cursor } = (await this.#request({ type: 'subscribe', topic, after })) as { cursor?: string };
    // A decision that arrived right after the reply has already set a newer cursor, which must be kept.
    if (this.#decisions === before) this.#decisions = { after: after ?? cursor };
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

const PUSHES = ['message', 'retract', 'restore', 'decision'] as const;

const ALLOW_ALL: Filter = { check: (text) => ({ action: 'allow', text, hits: [] }) };

/** Copies only the known fields, so that a context built from a user's payload cannot set `type` or `id`. */
function inputOf(text: string, context: MessageContext): MessageInput {
  if (!isFields(context)) throw new HushgateError('bad_request', 'the context must be an object');
  const { user, room, roles, joinedAt, messageId, meta }: MessageContext = context;
  if (typeof text !== 'string') throw new HushgateError('bad_request', 'the text must be a string');
  return { text, user, room, roles, joinedAt, messageId: messageId ?? undefined, meta };
}

function verdictOf(reply: ReplyFrame): Verdict {
  const { type: _type, id: _id, ...verdict } = reply as ReplyFrame & Verdict;
  return verdict;
}
