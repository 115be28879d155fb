import { randomUUID } from 'node:crypto';
import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { isReady, key, openRedis, type RedisAddress, type RedisClient } from '../../shared/redis/connection.ts';
import type { RunRound } from '../background/loops.ts';

const PROBE_EVERY_MS = 1000;
const PROBES_MISSED = 3;
/**
 * A connection that is still opening gets more time. It has its own timeouts, and replacing it early could keep a slow
 * one from ever opening.
 */
const PROBES_MISSED_WHILE_OPENING = 15;

export interface SubscriberOptions {
  address: RedisAddress;
  /** The connection for ordinary commands, which is used to publish. */
  redis: RedisClient;
  log: Log;
  /**
   * On a Cluster, this keeps each channel on the node that owns its name. Messages must then be sent with this class's
   * `publish`.
   */
  sharded?: boolean;
  /** Is given each probe, so that a Redis which keeps refusing them is reported. */
  runProbe?: RunRound;
}

/**
 * A pub/sub connection that stays subscribed. A connection that only listens can break without an error. So this class
 * publishes a probe to itself every second, and reconnects when Redis accepts the probes but none arrives.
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

  /** Sets the channel's only listener. It resolves when Redis confirms, or at once if Redis is unreachable. */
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

  /**
   * Calls the listener each time that all channels have been subscribed, including the first time. Messages sent before
   * then may have been missed.
   */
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
      // A lost connection subscribes again when it reconnects. Only a refusal on a live connection needs a retry here.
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
    // Only one probe is sent at a time. Several probes delayed by a failover would be answered together, and would look
    // like a long silence.
    if (this.#probing) return;
    const sent = this.publish(this.#probeChannel, '');
    void this.#options.runProbe?.(() => sent);
    this.#probing = sent
      .then(() => this.#probesUnheard++)
      // A probe that Redis did not take says nothing about this connection.
      .catch(() => {})
      .finally(() => {
        this.#probing = undefined;
      });
  }
}
