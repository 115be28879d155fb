import { asRefusal, HushgateError } from '../errors.ts';
import { claimsOf } from '../protocol/claims.ts';
import { CLOSE_CODES, type ReplyFrame, type RequestFrame, shouldReconnect } from '../protocol/frames.ts';
import type { Settings } from './options.ts';
import { loadSockets, type Socket } from './socket.ts';
import { fetchToken, renewalDelayMs } from './token.ts';

export type OnReply = (reply: ReplyFrame) => void;

/** Describes how a connection ended. */
export interface Disconnection {
  error: HushgateError;
  /** This is true if reconnecting would fail for the same reason. */
  final?: boolean;
  /** This is true if the gateway answered every request that it accepted, so the unanswered ones had no effect. */
  orderly?: boolean;
  /** This is true if the gateway closed the connection because a frame was too large. */
  oversized?: boolean;
}

export interface LinkOwner {
  ready(): void;
  pushed(frame: { type: string }): void;
  /**
   * Called when a renewed token lists different rooms. The gateway has removed the client from those that it no longer
   * covers.
   */
  roomsChanged(): void;
  renewalFailed(error: HushgateError): void;
  ended(disconnection: Disconnection): void;
}

const TOO_BIG = 1009;
const ORDERLY: number[] = [CLOSE_CODES.restarting, CLOSE_CODES.token_expired, CLOSE_CODES.auth_timeout];

export function errorOf({ code, message, until, kind, reason = '' }: ReplyFrame & { type: 'error' }, prefix = '') {
  const details = until !== undefined && kind !== undefined ? { until, kind, reason } : undefined;
  return new HushgateError(code, prefix + message, { details });
}

/**
 * One WebSocket connection to a gateway. It authenticates, matches replies to requests, renews the token, and ends when
 * the gateway is silent for too long.
 */
export class Link {
  /** Tells whether the token's role may choose a `messageId`. It is set when the connection is ready. */
  maySetMessageId = false;
  readonly #url: string;
  readonly #settings: Settings;
  readonly #owner: LinkOwner;
  readonly #awaited = new Map<unknown, OnReply>();
  /**
   * Holds `unavailable` replies until it is clear that they do not just mean that the gateway is closing the
   * connection.
   */
  #deferredRefusals: (() => void)[] = [];
  readonly #timers = new Set<ReturnType<typeof setTimeout>>();
  #socket: Socket | undefined;
  #state: 'opening' | 'ready' | 'ended' = 'opening';
  #lastId = 0;
  #silentMs = 0;

  constructor(url: string, settings: Settings, owner: LinkOwner) {
    this.#url = url;
    this.#settings = settings;
    this.#owner = owner;
    this.#open().catch((error) => this.#end({ error: asRefusal(error) }));
  }

  /**
   * Sends a request, given as JSON without an `id`. If the connection ends before the reply, `onReply` is never called.
   */
  send(json: string, onReply: OnReply): void {
    if (this.#awaited.size === 0) this.#silentMs = 0;
    this.#awaited.set(++this.#lastId, onReply);
    this.#socket?.send(`{"id":${this.#lastId},${json.slice(1)}`);
  }

  ask(frame: RequestFrame, onReply: OnReply): void {
    this.send(JSON.stringify(frame), onReply);
  }

  /** Runs the action after the delay, unless the connection has ended by then. */
  later(delayMs: number, action: () => void): void {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      action();
    }, delayMs);
    this.#timers.add(timer);
  }

  tick(elapsedMs: number): void {
    const { timeoutMs, heartbeatMs } = this.#settings;
    this.#silentMs += elapsedMs;
    if (this.#state === 'opening' || this.#awaited.size > 0) {
      if (this.#silentMs <= timeoutMs) return;
      const silent = this.#socket ? this.#url : 'the "token" function';
      this.#end({ error: new HushgateError('unavailable', `${silent} was silent for ${timeoutMs} ms`) });
    } else if (this.#silentMs >= heartbeatMs) this.#ping();
  }

  /** Closes the connection without notifying its owner. */
  close(): void {
    this.#state = 'ended';
    for (const timer of this.#timers) clearTimeout(timer);
    this.#socket?.close();
  }

  #ping(): void {
    this.ask({ type: 'ping' }, ignore);
  }

  async #open(): Promise<void> {
    const [openSocket, token] = await Promise.all([loadSockets(), fetchToken(this.#settings)]);
    if (this.#state === 'ended') return;
    this.#socket = openSocket(this.#url, {
      opened: () => this.ask({ type: 'auth', token }, (reply) => this.#authenticated(token, reply)),
      received: (text) => this.#receive(text),
      closed: (code, reason) => this.#end(this.#disconnectionOf(code, reason)),
    });
  }

  #authenticated(token: string, reply: ReplyFrame): void {
    if (reply.type === 'error') {
      this.#end({ error: errorOf(reply), final: true });
      return;
    }
    if (reply.type === 'ready' && reply.loaded === false) {
      this.#end({ error: new HushgateError('unavailable', `${this.#url} has no dictionary loaded yet`) });
      return;
    }
    this.#state = 'ready';
    this.maySetMessageId = claimsOf(token)?.role !== 'player';
    this.#renewLater(token);
    this.#owner.ready();
  }

  #renewLater(current: string): void {
    if (typeof this.#settings.token === 'string') return;
    const failed = (error: HushgateError) => {
      if (this.#state === 'ended') return;
      this.#renewLater(current);
      this.#owner.renewalFailed(error);
    };
    const renewed = (token: string) => {
      this.#renewLater(token);
      if (roomsOf(token) !== roomsOf(current)) this.#owner.roomsChanged();
    };
    const renew = (token: string) =>
      this.#state === 'ready' &&
      this.ask({ type: 'auth', token }, (reply) => (reply.type === 'error' ? failed(errorOf(reply)) : renewed(token)));
    this.later(renewalDelayMs(current), () => fetchToken(this.#settings).then(renew, failed));
  }

  #receive(text: string): void {
    if (this.#state === 'ended') return;
    const frame = parseFrame(text);
    if (!frame) {
      this.#end({ error: new HushgateError('unavailable', `${this.#url} does not answer as a gateway does`) });
      return;
    }
    this.#silentMs = 0;
    const onReply = this.#awaited.get(frame.id);
    if (!onReply) {
      this.#owner.pushed(frame);
      return;
    }
    this.#awaited.delete(frame.id);
    // A gateway that is closing the connection answers every request with `unavailable`, and those requests should be
    // sent again on the next connection. So the refusal is reported only after a different reply shows that the
    // connection is staying open. A ping is sent to get such a reply if no other request is waiting.
    if (frame.type === 'error' && frame.code === 'unavailable') {
      this.#deferredRefusals.push(() => onReply(frame));
      if (onReply !== ignore && this.#awaited.size === 0) this.#ping();
      return;
    }
    if (this.#deferredRefusals.length > 0) for (const report of this.#deferredRefusals.splice(0)) report();
    onReply(frame);
  }

  #disconnectionOf(code: number, reason: string): Disconnection {
    if (code === CLOSE_CODES.banned)
      return { error: new HushgateError('forbidden', 'this player is banned'), final: true };
    if (this.#state === 'ready' && !shouldReconnect(code))
      return { error: new HushgateError('unauthorized', `the gateway closed the connection: ${reason}`), final: true };
    return {
      error: new HushgateError('unavailable', `no connection to ${this.#url}: ${reason || `close code ${code}`}`),
      orderly: ORDERLY.includes(code),
      oversized: code === TOO_BIG,
    };
  }

  #end(disconnection: Disconnection): void {
    if (this.#state === 'ended') return;
    this.close();
    this.#owner.ended(disconnection);
  }
}

function ignore(): void {}

const roomsOf = (token: string) => JSON.stringify(claimsOf(token)?.rooms);

function parseFrame(text: string): ReplyFrame | undefined {
  try {
    const frame = JSON.parse(text);
    return typeof frame.type === 'string' ? frame : undefined;
  } catch {
    return undefined;
  }
}
