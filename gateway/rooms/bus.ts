/**
 * Carries a room's pushes between gateways over Redis pub/sub, one publish for a room's pushes of one turn:
 *
 *     1 GATEWAY_ID NUMBER
 *     TYPE FINGERPRINT JSON
 *     TYPE FINGERPRINT JSON
 *
 * The 1 is the format's version. JSON holds no line break, so it goes to members as it came, never parsed.
 *
 * NUMBER grows with each publish of a gateway. One that was given up for lost can still arrive after later ones, as when
 * a network heals and a connection that we have closed delivers its last packets. It is dropped, to keep the order, and
 * so is one that comes twice.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Subscriber } from '../redis/subscriber.ts';

export interface Envelope {
  type: string;
  /** Identifies a message that its sender may send again. It is empty for all other pushes. */
  fingerprint: string;
  json: string;
}

export interface BusParts {
  gatewayId: string;
  subscriber: Subscriber;
  /** Pub/sub ignores database numbers, so the channel names keep two fleets on one Redis apart. */
  db: number;
}

/**
 * The most characters that may wait for Redis to confirm them. Further pushes are not sent to other gateways, so that
 * memory stays bounded.
 */
const MAX_UNCONFIRMED = 16 * 2 ** 20;
/** A join waits at most this long for Redis. The subscription is completed later if Redis is slow. */
const SUBSCRIBE_WAIT_MS = 2000;
/** A gateway gets a new id at every start, so a long-lived room must limit how many ids it remembers. */
const MAX_GATEWAYS_HEARD = 256;

export class Bus {
  readonly #subscriber: Subscriber;
  readonly #gatewayId: string;
  readonly #channelPrefix: string;
  readonly #receive: (room: string, envelope: Envelope) => void;
  readonly #outgoing = new Map<string, string[]>();
  readonly #publishing = new Set<Promise<unknown>>();
  #unconfirmed = 0;
  #published = 0;
  /** The number of pushes that other gateways may have missed. */
  dropped = 0;

  constructor({ gatewayId, subscriber, db }: BusParts, receive: (room: string, envelope: Envelope) => void) {
    this.#subscriber = subscriber;
    this.#gatewayId = gatewayId;
    this.#channelPrefix = `hushgate:room:${db}:`;
    this.#receive = receive;
  }

  listen(room: string): Promise<void> {
    let latest: Map<string, number> | undefined;
    const subscribed = this.#subscriber.subscribe(this.#channelPrefix + room, (message) => {
      const [version, gatewayId, number] = message.slice(0, message.indexOf('\n')).split(' ');
      if (version !== '1' || gatewayId === this.#gatewayId) return;
      latest ??= new Map();
      if (Number(number) <= (latest.get(gatewayId) ?? 0)) return;
      if (latest.size >= MAX_GATEWAYS_HEARD) latest.clear();
      latest.set(gatewayId, Number(number));
      this.#unpack(room, message);
    });
    return Promise.race([subscribed, sleep(SUBSCRIBE_WAIT_MS, undefined, { ref: false })]);
  }

  ignore(room: string): void {
    this.#subscriber.unsubscribe(this.#channelPrefix + room);
  }

  send(room: string, { type, fingerprint, json }: Envelope): void {
    if (this.#outgoing.size === 0) process.nextTick(() => this.#publishAll());
    const line = `${type} ${fingerprint} ${json}`;
    const lines = this.#outgoing.get(room);
    if (lines) lines.push(line);
    else this.#outgoing.set(room, [line]);
  }

  /** Resolves when Redis has accepted or refused everything that was sent. */
  async flush(): Promise<void> {
    this.#publishAll();
    await Promise.all(this.#publishing);
  }

  #publishAll(): void {
    for (const [room, lines] of this.#outgoing) {
      if (this.#unconfirmed < MAX_UNCONFIRMED) this.#publish(room, lines);
      else this.dropped += lines.length;
    }
    this.#outgoing.clear();
  }

  #publish(room: string, lines: string[]): void {
    const message = `1 ${this.#gatewayId} ${++this.#published}\n${lines.join('\n')}`;
    this.#unconfirmed += message.length;
    const publishing = this.#subscriber
      .publish(this.#channelPrefix + room, message)
      .catch(() => {
        this.dropped += lines.length;
      })
      .then(() => {
        this.#unconfirmed -= message.length;
        this.#publishing.delete(publishing);
      });
    this.#publishing.add(publishing);
  }

  #unpack(room: string, message: string): void {
    for (const line of message.split('\n').slice(1)) {
      const [type, fingerprint] = line.split(' ', 2);
      if (fingerprint !== undefined)
        this.#receive(room, { type, fingerprint, json: line.slice(type.length + fingerprint.length + 2) });
    }
  }
}
