import { randomUUID } from 'node:crypto';
import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { isReady, key, openRedis, type RedisAddress, type RedisClient } from '../../shared/redis/connection.ts';

const PROBE_EVERY_MS = 1000;
const PROBES_MISSED = 3;
/** A connection that is slow to open has timeouts of its own, and would never open if it were replaced as soon. */
const PROBES_MISSED_WHILE_OPENING = 15;

export interface SubscriberOptions {
  address: RedisAddress;
  /** A command connection, which publishes the probes. */
  redis: RedisClient;
  log: Log;
  /** On a Cluster, keep each channel on the node that owns its name. Such a channel is only heard through `publish`. */
  sharded?: boolean;
}

/**
 * One pub/sub connection that stays subscribed. A subscriber only listens, so it can die without noticing: this one
 * publishes to itself every second, and opens a new connection when Redis took the probes but none came back.
 */
export class Subscriber {
  readonly #options: SubscriberOptions;
  readonly #sharded: boolean;
  readonly #listeners = new Map<string, (message: string) => void>();
  readonly #reconnectListeners: (() => void)[] = [];
  readonly #probeChannel = key('probe', randomUUID());
  readonly #probeTimer = setInterval(() => this.#probe(), PROBE_EVERY_MS).unref();
  #probesUnheard = 0;
  #probing: Promise<unknown> | undefined;
  #closed = false;
  #client: RedisClient;

  constructor(options: SubscriberOptions) {
    this.#options = options;
    this.#sharded = options.sharded === true && options.address.topology === 'cluster';
    this.#listeners.set(this.#probeChannel, () => {
      this.#probesUnheard = 0;
    });
    this.#client = this.#open();
  }

  /** A channel has one listener. Resolves once Redis confirms, or as soon as it is clear that Redis is away. */
  async subscribe(channel: string, listener: (message: string) => void): Promise<void> {
    this.#listeners.set(channel, listener);
    await this.#listenTo(channel);
  }

  unsubscribe(channel: string): void {
    this.#listeners.delete(channel);
    if (!isReady(this.#client)) return;
    // If this fails the connection is gone, and the subscription with it.
    (this.#sharded ? this.#client.sunsubscribe(channel) : this.#client.unsubscribe(channel)).catch(() => {});
  }

  publish(channel: string, message: string): Promise<unknown> {
    const { redis } = this.#options;
    return this.#sharded ? redis.spublish(channel, message) : redis.publish(channel, message);
  }

  /** Calls back each time that all channels are subscribed afresh, the first time too: messages may have been missed. */
  onReconnect(listener: () => void): void {
    this.#reconnectListeners.push(listener);
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#probeTimer);
    this.#client.disconnect();
  }

  #open(): RedisClient {
    const client = openRedis(this.#options.address, { purpose: 'subscriber' });
    client.on(this.#sharded ? 'smessage' : 'message', (channel: string, message: string) => {
      this.#listeners.get(channel)?.(message);
    });
    client.on('ready', async () => {
      this.#probesUnheard = 0;
      await Promise.all([...this.#listeners.keys()].map((channel) => this.#listenTo(channel)));
      if (!this.#closed) for (const listener of this.#reconnectListeners) listener();
    });
    return client;
  }

  async #listenTo(channel: string): Promise<void> {
    const client = this.#client;
    if (!isReady(client)) return;
    try {
      await (this.#sharded ? client.ssubscribe(channel) : client.subscribe(channel));
    } catch (error) {
      // A lost connection subscribes again when it is back. One that is up and refused has to be asked again.
      if (this.#closed || !isReady(client)) return;
      this.#options.log.warn({ cause: messageOf(error) }, 'Redis refused a subscription; trying again');
      setTimeout(() => {
        if (client === this.#client && this.#listeners.has(channel)) void this.#listenTo(channel);
      }, PROBE_EVERY_MS * PROBES_MISSED).unref();
    }
  }

  #probe(): void {
    if (this.#probesUnheard >= (isReady(this.#client) ? PROBES_MISSED : PROBES_MISSED_WHILE_OPENING)) {
      this.#options.log.warn('The Redis subscription went silent; opening a new one');
      this.#probesUnheard = 0;
      this.#client.disconnect();
      this.#client = this.#open();
    }
    // One at a time: those that a failover has held up would be answered together, and count as a long silence.
    this.#probing ??= this.publish(this.#probeChannel, '')
      .then(() => this.#probesUnheard++)
      // A probe that Redis did not take says nothing about this connection.
      .catch(() => {})
      .finally(() => {
        this.#probing = undefined;
      });
  }
}
