import { asRefusal, type ErrorCode, HushgateError, type SanctionDetails } from '../errors.ts';
import type { Client, MessageContext } from './client.ts';

/** Says why an event was not passed to its handlers. */
export interface Refusal extends Partial<SanctionDetails> {
  /** The name of the refused event. */
  event: string;
  /** This is `held` or `blocked` for such a verdict, and otherwise the code of the error. */
  code: 'held' | 'blocked' | ErrorCode;
  /** An explanation that is safe to show to the sender. */
  message: string;
  /** The id of the message, if it was held or blocked. */
  messageId?: string;
  /** The names of the policy's checks that fired. It is absent if none did. */
  checks?: string[];
  /** How long the sender should wait, if waiting helps. */
  retryAfterMs?: number;
  /** The underlying error when the code is `unavailable`. Log it, but do not show it to the sender. */
  cause?: unknown;
}

type Reason = Omit<Refusal, 'event'>;

/** The parts of Socket.IO's server socket that are used here. Declaring them avoids a dependency on Socket.IO. */
interface ServerSocket {
  readonly connected: boolean;
  readonly nsp: {
    readonly adapter: object;
    readonly server: { readonly _opts?: { connectionStateRecovery?: { skipMiddlewares?: boolean } } };
    prependListener(event: 'connect', listener: (socket: unknown) => void): unknown;
  };
  use(middleware: (packet: Packet, next: () => void) => void): unknown;
}

/** A packet holds the event's name, then its arguments, and then its acknowledgement if the sender asked for one. */
type Packet = [string, ...unknown[]];

/** The options of `socketIoMiddleware`. */
export interface SocketIoOptions<Socket, Payload = unknown> {
  /** The names of the events that carry chat messages. */
  event: string | readonly string[];
  /** The path of the text in the payload, such as `text` or `body.text`. Without it, the payload itself is the text. */
  field?: string;
  /** The position of the payload among the event's arguments. The default is 0. */
  argument?: number;
  /**
   * The name of a field to add beside the text. It receives the message's id, to which later decisions refer. If the
   * payload itself is the text, an object with this field is inserted as the next argument.
   */
  idField?: string;
  /** With `name`, the text is a nickname or a room's name. It is refused where a message would be masked. */
  kind?: 'message' | 'name';
  /** Returns the name that a socket gave in its handshake. The connection is refused if that name is not allowed. */
  name?(socket: Socket): unknown;
  /**
   * Returns the message's sender and room. It is called after the handlers of the socket's earlier events have started.
   */
  context?(socket: Socket, payload: Payload): MessageContext | Promise<MessageContext>;
  /**
   * Handles a refused event. By default the event is acknowledged with `{ error: refusal }`, or `refused` is emitted to
   * the sender if there is no acknowledgement.
   */
  onRefused?(socket: Socket, refusal: Refusal, acknowledge: ((answer: unknown) => void) | undefined): void;
  /**
   * Gets a shadowed sender's event in place of its handlers, so that it can show the message to that sender alone. By
   * default the event is dropped, and acknowledged without an error.
   */
  onShadowed?(socket: Socket, ...args: unknown[]): void;
}

/** The most events of one socket that may wait for a message to be checked. Further events are refused. */
const MAX_WAITING = 1000;

/**
 * Creates a middleware for `io.use`. The handlers of the named events then receive masked text, and never receive a
 * held or blocked message.
 */
export function socketIoMiddleware<Socket extends ServerSocket, Payload = unknown>(
  client: Pick<Client, 'moderate'> & Partial<Pick<Client, 'check'>>,
  options: SocketIoOptions<Socket, Payload>,
): (socket: Socket, next: (error?: Error) => void) => void {
  checkOptions(options);
  const {
    event,
    field,
    argument = 0,
    idField,
    kind,
    name,
    context,
    onRefused = tellSender,
    onShadowed = acknowledgeOnly,
  } = options;
  const events = [event].flat();
  const path = [`${argument + 1}`, ...(field?.split('.') ?? [])];
  const key = path.pop() as string;

  /** Returns the reason to refuse a name, or `undefined` if it is allowed. A masked name would be of no use to anyone. */
  async function checkName(text: unknown, about?: MessageContext): Promise<Reason | undefined> {
    if (typeof text !== 'string') return { code: 'bad_request', message: 'the name must be a string' };
    if (!client.check) throw new Error('the client has no "check" method');
    const { action } = await client.check(text, { room: about?.room, roles: about?.roles, kind: 'name' });
    return action === 'allow' || action === 'flag'
      ? undefined
      : { code: 'blocked', message: 'this name is not allowed' };
  }

  /** Masks the packet's text in place. It returns the reason to keep the packet from its handlers, if there is one. */
  async function check(socket: Socket, packet: Packet): Promise<Reason | 'shadow' | undefined> {
    const holder = path.reduce<unknown>(memberOf, packet);
    const typed = memberOf(holder, key);
    // Other values are refused, because a handler might show a list or an object as unchecked text.
    if (typeof typed !== 'string')
      return { code: 'bad_request', message: `${field ? `"${field}"` : 'the message'} must be a string` };
    // Socket.IO calls handlers on a later tick, and they may change what `context` reads.
    if (context) await new Promise((resolve) => setImmediate(resolve));
    const about = await context?.(socket, packet[argument + 1] as Payload);
    if (kind === 'name') return checkName(typed, about);
    const { action, text, messageId, shadow, checks, retryAfterMs } = await client.moderate(typed, about);
    const details = { messageId, ...(checks?.length && { checks }), ...(retryAfterMs && { retryAfterMs }) };
    if (action === 'hold') return { code: 'held', message: 'the message waits for a moderator', ...details };
    if (action === 'block' && !shadow) return { code: 'blocked', message: 'the message was blocked', ...details };
    Object.assign(holder as object, { [key]: text });
    if (idField && field !== undefined) Object.assign(holder as object, { [idField]: messageId });
    else if (idField) packet.splice(argument + 2, 0, { [idField]: messageId });
    return shadow && 'shadow';
  }

  function refuse(socket: Socket, packet: Packet, why: Reason): void {
    const last = packet.at(-1);
    const acknowledge = typeof last === 'function' ? (last as (answer: unknown) => void) : undefined;
    // The handler runs in its own microtask, so that the socket's later events continue even if it throws.
    queueMicrotask(() => onRefused(socket, { event: `${packet[0]}`, ...why }, acknowledge));
  }

  // A client can send an event's name as a number. Socket.IO then calls the handlers of the matching string.
  const isChat = ([name]: Packet) => events.includes(`${name}`);

  const guarded = new WeakSet<object>();

  function guard(socket: Socket): void {
    if (guarded.has(socket)) return;
    guarded.add(socket);
    // Every event waits for the messages before it, so that a "leave" event cannot overtake the user's last message.
    const waiting: { packet: Packet; next(): void }[] = [];

    async function work(): Promise<void> {
      for (; waiting.length > 0 && socket.connected; waiting.shift()) {
        const { packet, next } = waiting[0];
        const why = isChat(packet) ? await check(socket, packet).catch(explain) : undefined;
        if (why === 'shadow') queueMicrotask(() => onShadowed(socket, ...packet.slice(1)));
        else if (why) refuse(socket, packet, why);
        else next();
      }
    }

    socket.use((packet, next) => {
      if (waiting.length >= MAX_WAITING)
        refuse(socket, packet, { code: 'rate_limited', message: `${MAX_WAITING} events are waiting already` });
      else if (waiting.push({ packet, next }) === 1) void work();
    });
  }

  return (socket, connect) => {
    if (mayRecoverUnseen(socket)) {
      const advice = 'with this adapter, set connectionStateRecovery.skipMiddlewares to false';
      return connect(new HushgateError('bad_request', `socketIoMiddleware: ${advice}`));
    }
    // A connection that Socket.IO recovers skips all middlewares, so it is guarded from the `connect` event.
    if (!guarded.has(socket.nsp)) socket.nsp.prependListener('connect', (each) => guard(each as Socket));
    guarded.add(socket.nsp);
    guard(socket);
    if (!name) return connect();
    // The function is called inside the promise, so that an error in it refuses only this connection.
    void Promise.resolve(socket)
      .then(name)
      .then((text) => (text === undefined ? undefined : checkName(text)))
      .catch(explain)
      .then((why) =>
        connect(why && Object.assign(new Error(why.message), { data: { code: why.code, message: why.message } })),
      );
  };
}

/**
 * Tells whether a session could be recovered before this middleware has ever run, and so go unchecked. Only the
 * built-in adapter rules that out.
 */
const mayRecoverUnseen = ({ nsp }: ServerSocket): boolean =>
  nsp.server._opts?.connectionStateRecovery?.skipMiddlewares === true &&
  nsp.adapter.constructor.name !== 'SessionAwareAdapter';

function checkOptions<Socket, Payload>(options: SocketIoOptions<Socket, Payload>): void {
  const { event, field, argument = 0, idField, kind, name, context, onRefused, onShadowed, ...unknown } = options ?? {};
  const events = [event].flat();
  const [stray] = Object.keys(unknown);
  const isAbsentOr = (type: string, value: unknown) => value === undefined || typeof value === type;
  const fault = [
    (events.length === 0 || events.some((name) => typeof name !== 'string')) &&
      '"event" must be the name of an event, or a list',
    stray && `there is no option "${stray}"`,
    !(isAbsentOr('string', field) && isAbsentOr('string', idField)) && '"field" and "idField" must be strings',
    ![undefined, 'message', 'name'].includes(kind) && '"kind" must be "message" or "name"',
    idField !== undefined && kind === 'name' && 'a name has no id for "idField"',
    !(Number.isInteger(argument) && argument >= 0) && '"argument" must be a whole number from 0',
    ![name, context, onRefused, onShadowed].every((value) => isAbsentOr('function', value)) &&
      '"name", "context", "onRefused" and "onShadowed" must be functions',
  ].find(Boolean);
  if (fault) throw new HushgateError('bad_request', `socketIoMiddleware: ${fault}`);
}

const memberOf = (value: unknown, key: string): unknown =>
  typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;

/**
 * Tells the sender only what they can act on. Other errors could reveal the chat server's token or the gateway's
 * address.
 */
function explain(error: unknown): Reason {
  const { code, message, details } = asRefusal(error);
  if (code === 'muted' || code === 'too_large' || code === 'bad_request') return { code, message, ...details };
  return { code: 'unavailable', message: 'the message could not be checked; try again', cause: error };
}

function acknowledgeOnly(_socket: object, ...args: unknown[]): void {
  const last = args.at(-1);
  if (typeof last === 'function') last();
}

function tellSender(
  socket: object,
  { cause: _cause, ...refusal }: Refusal,
  acknowledge?: (answer: unknown) => void,
): void {
  if (acknowledge) acknowledge({ error: refusal });
  else (socket as { emit(event: string, refusal: Refusal): void }).emit('refused', refusal);
}
