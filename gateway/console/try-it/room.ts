import { signal } from '@preact/signals';
import type { Push, ReplyFrame, RequestFrame } from '../../../shared/protocol/frames.ts';
import { Fault } from '../api/request.ts';

export const ROOM = 'try-it';
const RECONNECT_MS = 2000;
const MAX_LINES = 100;

export interface Line {
  messageId: string;
  user: string;
  text: string;
  status?: 'retracted' | 'restored' | 'hold' | 'block';
}

/** Connects to the practice room over the same WebSocket protocol that chat clients use. */
export class Room {
  readonly lines = signal<Line[]>([]);
  readonly joined = signal(false);
  /** Messages are sent under a random name, so that practice does not add to any real user's record. */
  readonly user = `guest-${Math.random().toString(36).slice(2, 7)}`;
  readonly #token: string;
  #socket: WebSocket | undefined;
  #timer: number | undefined;
  /** Replies come in the order of their requests. */
  #awaiting: ((reply: ReplyFrame | undefined) => void)[] = [];

  constructor(token: string) {
    this.#token = token;
  }

  open(): void {
    const socket = new WebSocket(new URL('ws', location.href).href.replace(/^http/, 'ws'));
    this.#socket = socket;
    socket.onopen = async () => {
      this.#ask({ type: 'auth', token: this.#token });
      this.joined.value = (await this.#ask({ type: 'join', room: ROOM }))?.type === 'ok';
      if (!this.joined.value) socket.close();
    };
    socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    socket.onclose = () => {
      this.joined.value = false;
      for (const settle of this.#awaiting.splice(0)) settle(undefined);
      if (this.#socket) this.#timer = window.setTimeout(() => this.open(), RECONNECT_MS);
    };
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#socket?.close();
    this.#socket = undefined;
  }

  /** Sends a message, and returns whether it had a hit. */
  async say(text: string): Promise<boolean> {
    const { user } = this;
    const reply = this.joined.value ? await this.#ask({ type: 'publish', room: ROOM, user, text }) : undefined;
    if (reply?.type === 'error') throw new Fault(reply.code, reply.message);
    if (reply?.type !== 'verdict') throw new Fault('offline');
    const { messageId, action } = reply;
    if (action === 'hold' || action === 'block') this.#add({ messageId, user, text: reply.text, status: action });
    return action !== 'allow';
  }

  #ask(frame: RequestFrame): Promise<ReplyFrame | undefined> {
    this.#socket?.send(JSON.stringify(frame));
    return new Promise((resolve) => this.#awaiting.push(resolve));
  }

  #receive(frame: ReplyFrame | Push): void {
    if (frame.type === 'message') this.#add({ messageId: frame.messageId, user: frame.user, text: frame.text });
    else if (frame.type === 'retract') this.#change(frame.messageId, { text: '', status: 'retracted' });
    else if (frame.type === 'restore') this.#change(frame.messageId, { text: frame.text, status: 'restored' });
    else this.#awaiting.shift()?.(frame);
  }

  /** Adds a line. A held message that is delivered later replaces the line that showed it as held. */
  #add(line: Line): void {
    const others = this.lines.value.filter(({ messageId }) => messageId !== line.messageId);
    this.lines.value = [...others, line].slice(-MAX_LINES);
  }

  #change(messageId: string, change: Partial<Line>): void {
    this.lines.value = this.lines.value.map((line) => (line.messageId === messageId ? { ...line, ...change } : line));
  }
}
