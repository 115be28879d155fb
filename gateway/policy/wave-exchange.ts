/**
 * Tells other gateways of suspect messages over Redis pub/sub, so that a raid that is spread over several is seen as
 * one. Nothing waits for it, and what Redis does not take is dropped: each gateway then goes on alone.
 */
import { z } from 'zod';
import { formatFingerprint, parseFingerprint } from '../../shared/conduct/text/fingerprint.ts';
import type { Sighting } from '../../shared/conduct/waves.ts';
import { key } from '../../shared/redis/connection.ts';
import type { Subscriber } from '../redis/subscriber.ts';

const SEND_AFTER_MS = 50;
/** The most sightings in one publish. Those that start a wave are the first to be left out. */
const MAX_SIGHTINGS = 100;

// Sightings carry no time. The receiver uses its own, so the gateways' clocks need not agree.
const publishSchema = z.object({
  from: z.string(),
  sightings: z.array(
    z.object({
      fingerprint: z.string().length(64).transform(parseFingerprint),
      senderHash: z.int(),
      senders: z.int().positive(),
      windowMs: z.number(),
      similarity: z.number(),
    }),
  ),
});

interface ExchangeParts {
  subscriber: Subscriber;
  gatewayId: string;
  db: number;
}

export class WaveExchange {
  readonly #parts: ExchangeParts;
  readonly #channel: string;
  readonly #copies: Sighting[] = [];
  readonly #firsts: Sighting[] = [];
  #timer: NodeJS.Timeout | undefined;
  #isPublishing = false;

  constructor(parts: ExchangeParts, receive: (sighting: Sighting) => void) {
    this.#parts = parts;
    // Pub/sub ignores database numbers, so the channel's name keeps two fleets on one Redis apart.
    this.#channel = key('waves', 'v1', `${parts.db}`);
    void parts.subscriber.subscribe(this.#channel, (json) => {
      const at = Date.now();
      for (const sighting of sightingsIn(json, parts.gatewayId)) receive({ ...sighting, at });
    });
  }

  send(sighting: Sighting, isFirstOfWave: boolean): void {
    const waiting = isFirstOfWave ? this.#firsts : this.#copies;
    if (waiting.length < MAX_SIGHTINGS) waiting.push(sighting);
    this.#timer ??= setTimeout(() => this.#publish(), SEND_AFTER_MS).unref();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#parts.subscriber.unsubscribe(this.#channel);
  }

  #publish(): void {
    // One publish is under way at a time, so a frozen Redis cannot make them pile up.
    if (this.#isPublishing) return void this.#timer?.refresh();
    this.#timer = undefined;
    const sightings = [...this.#firsts.splice(0), ...this.#copies.splice(0)]
      .slice(-MAX_SIGHTINGS)
      .map((sighting) => ({ ...sighting, at: undefined, fingerprint: formatFingerprint(sighting.fingerprint) }));
    this.#isPublishing = true;
    void this.#parts.subscriber
      .publish(this.#channel, JSON.stringify({ from: this.#parts.gatewayId, sightings }))
      .catch(() => {})
      .then(() => {
        this.#isPublishing = false;
      });
  }
}

/** Returns none for this gateway's own publishes, and for anything that it cannot read. */
function sightingsIn(json: string, gatewayId: string): Omit<Sighting, 'at'>[] {
  if (json.startsWith(`{"from":"${gatewayId}"`)) return [];
  try {
    return publishSchema.parse(JSON.parse(json)).sightings;
  } catch {
    return [];
  }
}
