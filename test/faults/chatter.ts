import { io } from 'socket.io-client';
import { WebSocket } from 'ws';
import type { Action, Ledger, Link, Reply, Sent } from './ledger.ts';

export interface ChatterOptions {
  name: string;
  room: string;
  /** A server names its messages, and sends again what a closed connection left open. A player can do neither. */
  role: 'server' | 'player';
  transport: keyof typeof WIRES;
  token: string;
  /** Where to connect next; `undefined` while no gateway is up. */
  gateway(): string | undefined;
  reconnectMs(): number;
  ledger: Ledger;
}

interface Wire {
  send(frame: { type: string; [field: string]: unknown }): void;
  close(): void;
}

type OpenWire = (url: string, token: string, onFrame: (frame: Reply) => void, onClose: (code: number) => void) => Wire;

/** What a WebSocket reports for a connection that ended with no close frame. */
const NO_CLOSE_FRAME = 1006;

const openWs: OpenWire = (url, token, onFrame, onClose) => {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/ws`, { headers: { authorization: `Bearer ${token}` } });
  socket.on('message', (data) => onFrame(JSON.parse(`${data}`)));
  socket.on('close', onClose).on('error', () => {});
  return { send: (frame) => socket.send(JSON.stringify(frame)), close: () => socket.terminate() };
};

const openSocketIo: OpenWire = (url, token, onFrame, onClose) => {
  const socket = io(url, { auth: { token }, transports: ['websocket'], reconnection: false, forceNew: true });
  let code = NO_CLOSE_FRAME;
  socket.onAny((type, frame) => {
    if (type === 'closing') code = frame.code;
    else onFrame({ ...frame, type });
  });
  socket.on('disconnect', () => onClose(code)).on('connect_error', () => onClose(code));
  return { send: ({ type, ...fields }) => socket.emit(type, fields), close: () => socket.close() };
};

const WIRES = { ws: openWs, 'Socket.IO': openSocketIo };
const MAX_UNANSWERED = 200;

/** A well-behaved member of one room, which comes back whenever it is cut off and writes all it sees in the ledger. */
export class Chatter {
  readonly options: ChatterOptions;
  /** How each of its connections ended. */
  readonly closeCodes: number[] = [];
  link: Link | undefined;
  verdicts = 0;
  #wire: Wire | undefined;
  /** Refused since the last verdict, so they can be sent again and still be in order. */
  #refused: Sent[] = [];
  #toRetry: Sent[] = [];
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(options: ChatterOptions) {
    this.options = options;
    this.#connect();
  }

  /** In its room, with every message answered. */
  get isSettled(): boolean {
    return this.link?.unanswered.length === 0;
  }

  /** Says nothing while it is cut off, or far ahead of its replies. */
  say(action: Action): Sent | undefined {
    if (!this.link || this.link.unanswered.length >= MAX_UNANSWERED) return undefined;
    const message = this.options.ledger.send(this.link, action);
    this.#publish(message);
    return message;
  }

  /** Drops the connection without a word, and comes back. */
  drop(): void {
    this.#wire?.close();
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.drop();
  }

  #publish({ label, text }: Sent): void {
    const { role, room } = this.options;
    this.#wire?.send({ type: 'publish', id: label, room, text, messageId: role === 'server' ? label : undefined });
  }

  #connect(): void {
    const { gateway, transport, token } = this.options;
    const url = gateway();
    if (!url) return void this.#onClose(NO_CLOSE_FRAME);
    this.#wire = WIRES[transport](
      url,
      token,
      (frame) => this.#onFrame(frame, url),
      (code) => this.#onClose(code),
    );
  }

  #onFrame(frame: Reply, url: string): void {
    const { ledger, name, room } = this.options;
    if (frame.type === 'ready') this.#wire?.send({ type: 'join', room });
    else if (frame.type === 'ok') {
      this.link = ledger.join(name, url, room);
      for (const message of this.#toRetry.splice(0)) {
        ledger.retry(this.link, message);
        this.#publish(message);
      }
    } else if (!this.link) return;
    else if (frame.type === 'message') ledger.hear(this.link, frame.text ?? '');
    else if (frame.type === 'verdict') {
      ledger.answer(this.link, frame);
      this.verdicts++;
      this.#refused = [];
    } else if (frame.type === 'error') {
      const message = ledger.answer(this.link, frame);
      if (message) this.#refused.push(message);
    }
  }

  #onClose(code: number): void {
    if (this.link) {
      this.link.open = false;
      this.closeCodes.push(code);
      if (this.options.role === 'server') this.#toRetry = [...this.#refused, ...this.link.unanswered];
    }
    this.#refused = [];
    this.link = this.#wire = undefined;
    if (!this.#closed) this.#timer = setTimeout(() => this.#connect(), this.options.reconnectMs());
  }
}
