import { asRefusal, type ErrorCode, HushgateError } from '../errors.ts';
import type { Client, MessageContext } from './client.ts';

/** Why an event never reached its handlers. */
export interface Refusal {
  event: string;
  code: 'held' | 'blocked' | ErrorCode;
  message: string;
  /** Of a held or blocked message. */
  messageId?: string;
  /** What went wrong, when the code is `unavailable`. For the chat server's log, not for the sender. */
  cause?: unknown;
}

/** As much of Socket.IO's server socket as is used, so that this needs neither its code nor its types. */
interface ServerSocket {
  readonly connected: boolean;
  readonly nsp: {
    readonly adapter: object;
    readonly server: { readonly _opts?: { connectionStateRecovery?: { skipMiddlewares?: boolean } } };
    prependListener(event: 'connect', listener: (socket: unknown) => void): unknown;
  };
  use(middleware: (packet: Packet, next: () => void) => void): unknown;
}

/** The event's name, its arguments, and last its acknowledgement if the sender asked for one. */
type Packet = [string, ...unknown[]];

export interface SocketIoOptions<Socket, Payload = unknown> {
  /** The events that carry chat. */
  event: string | readonly string[];
  /** Where the text is in the payload, such as `text` or `body.text`. Without it, the payload is the text. */
  field?: string;
  /** Which of the event's arguments is the payload. Default: 0. */
  argument?: number;
  /** A field to set beside the text, to the id by which decisions name the message. */
  idField?: string;
  /** Who wrote it, and where. Called after the handlers of the socket's earlier events have started. */
  context?(socket: Socket, payload: Payload): MessageContext | Promise<MessageContext>;
  /** Replaces the default, which acknowledges with `{ error: refusal }`, or else emits `refused` to the sender. */
  onRefused?(socket: Socket, refusal: Refusal, acknowledge: ((answer: unknown) => void) | undefined): void;
}

/** Events of one socket that may wait behind a message. More are refused. */
const MAX_WAITING = 1000;

/** For `io.use`. Handlers of the named events get masked text, and never a held or blocked message. */
export function socketIoMiddleware<Socket extends ServerSocket, Payload = unknown>(
  client: Pick<Client, 'moderate'>,
  options: SocketIoOptions<Socket, Payload>,
): (socket: Socket, next: (error?: Error) => void) => void {
  checkOptions(options);
  const { event, field, argument = 0, idField, context, onRefused = tellSender } = options;
  const events = [event].flat();
  const path = [`${argument + 1}`, ...(field?.split('.') ?? [])];
  const key = path.pop() as string;

  /** Masks the packet's text in place, or says why it must go no further. */
  async function check(socket: Socket, packet: Packet): Promise<Omit<Refusal, 'event'> | undefined> {
    const holder = path.reduce<unknown>(memberOf, packet);
    const typed = memberOf(holder, key);
    // Not let through: a handler might show a list or an object as text.
    if (typeof typed !== 'string')
      return { code: 'bad_request', message: `${field ? `"${field}"` : 'the message'} must be a string` };
    // Socket.IO calls handlers on a later tick, and they may change what `context` reads.
    if (context) await new Promise((resolve) => setImmediate(resolve));
    const about = await context?.(socket, packet[argument + 1] as Payload);
    const { action, text, messageId } = await client.moderate(typed, about);
    if (action === 'hold') return { code: 'held', message: 'the message waits for a moderator', messageId };
    if (action === 'block') return { code: 'blocked', message: 'the message was blocked', messageId };
    Object.assign(holder as object, { [key]: text }, idField && { [idField]: messageId });
    return undefined;
  }

  function refuse(socket: Socket, packet: Packet, why: Omit<Refusal, 'event'>): void {
    const last = packet.at(-1);
    const acknowledge = typeof last === 'function' ? (last as (answer: unknown) => void) : undefined;
    // On a stack of its own: if it throws, the socket's later events still go on.
    queueMicrotask(() => onRefused(socket, { event: `${packet[0]}`, ...why }, acknowledge));
  }

  // A name may come as a number, which reaches the handlers of its string.
  const isChat = ([name]: Packet) => events.includes(`${name}`);

  const guarded = new WeakSet<object>();

  function guard(socket: Socket): void {
    if (guarded.has(socket)) return;
    guarded.add(socket);
    // Every event waits for the messages before it, so that a "leave" does not overtake a last word.
    const waiting: { packet: Packet; next(): void }[] = [];

    async function work(): Promise<void> {
      for (; waiting.length > 0 && socket.connected; waiting.shift()) {
        const { packet, next } = waiting[0];
        const why = isChat(packet) ? await check(socket, packet).catch(explain) : undefined;
        if (why) refuse(socket, packet, why);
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
    // A connection that Socket.IO recovers skips the middlewares, this one too.
    if (!guarded.has(socket.nsp)) socket.nsp.prependListener('connect', (each) => guard(each as Socket));
    guarded.add(socket.nsp);
    guard(socket);
    connect();
  };
}

/** Only the built-in adapter is sure to recover no session before this process has run its middlewares for one. */
const mayRecoverUnseen = ({ nsp }: ServerSocket): boolean =>
  nsp.server._opts?.connectionStateRecovery?.skipMiddlewares === true &&
  nsp.adapter.constructor.name !== 'SessionAwareAdapter';

function checkOptions<Socket, Payload>(options: SocketIoOptions<Socket, Payload>): void {
  const { event, field, argument = 0, idField, context, onRefused, ...unknown } = options ?? {};
  const events = [event].flat();
  const [stray] = Object.keys(unknown);
  const isAbsentOr = (type: string, value: unknown) => value === undefined || typeof value === type;
  const fault = [
    (events.length === 0 || events.some((name) => typeof name !== 'string')) &&
      '"event" must be the name of an event, or a list',
    stray && `there is no option "${stray}"`,
    !(isAbsentOr('string', field) && isAbsentOr('string', idField)) && '"field" and "idField" must be strings',
    idField !== undefined && field === undefined && '"idField" needs a payload with a "field"',
    !(Number.isInteger(argument) && argument >= 0) && '"argument" must be a whole number from 0',
    !(isAbsentOr('function', context) && isAbsentOr('function', onRefused)) &&
      '"context" and "onRefused" must be functions',
  ].find(Boolean);
  if (fault) throw new HushgateError('bad_request', `socketIoMiddleware: ${fault}`);
}

const memberOf = (value: unknown, key: string): unknown =>
  typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;

/** The sender hears what it can act on, and nothing of the chat server's own token or the gateway's address. */
function explain(error: unknown): Omit<Refusal, 'event'> {
  const { code, message } = asRefusal(error);
  if (code === 'muted' || code === 'too_large' || code === 'bad_request') return { code, message };
  return { code: 'unavailable', message: 'the message could not be checked; try again', cause: error };
}

function tellSender(
  socket: object,
  { cause: _cause, ...refusal }: Refusal,
  acknowledge?: (answer: unknown) => void,
): void {
  if (acknowledge) acknowledge({ error: refusal });
  else (socket as { emit(event: string, refusal: Refusal): void }).emit('refused', refusal);
}
