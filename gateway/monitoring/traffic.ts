import { createHistogram } from 'node:perf_hooks';
import { CHECK_NAMES, type CheckName } from '../../shared/conduct/checks/all.ts';
import type { Action } from '../../shared/filter/filter.ts';
import type { Message } from '../moderation/message.ts';

export interface TrafficWindow {
  messages: number;
  hits: number;
  latencyP50Ms: number;
  latencyP99Ms: number;
}

/** Counts what this gateway has checked. Latency is taken once a batch, for the message that waited longest. */
export class Traffic {
  readonly byAction: Record<Action | 'refused', number> = { allow: 0, flag: 0, mask: 0, hold: 0, block: 0, refused: 0 };
  readonly byCheck = Object.fromEntries(CHECK_NAMES.map((name) => [name, 0])) as Record<CheckName, number>;
  readonly #latencyMicros = createHistogram({ figures: 2 });
  readonly #batchListeners: ((size: number, elapsedMs: number) => void)[] = [];
  #windowStart = this.totals();

  measure(batch: readonly Message[], elapsedMs: number): void {
    let clean = 0;
    for (const { action, error, checks } of batch) {
      if (action === 'allow' && !error) {
        clean++;
        continue;
      }
      this.byAction[error ? 'refused' : action]++;
      if (checks) for (const check of checks) this.byCheck[check]++;
    }
    this.byAction.allow += clean;
    this.#latencyMicros.record(Math.ceil(elapsedMs * 1000) || 1);
    for (const listener of this.#batchListeners) listener(batch.length, elapsedMs);
  }

  onBatch(listener: (size: number, elapsedMs: number) => void): void {
    this.#batchListeners.push(listener);
  }

  /** Counts the messages that got a verdict since the gateway started, and how many of them had a hit. */
  totals(): { messages: number; hits: number } {
    const { allow, flag, mask, hold, block } = this.byAction;
    const hits = flag + mask + hold + block;
    return { messages: allow + hits, hits };
  }

  /** Returns the traffic since the previous call, and starts a new window. */
  takeWindow(): TrafficWindow {
    const [start, end] = [this.#windowStart, this.totals()];
    const [latencyP50Ms, latencyP99Ms] = [50, 99].map((percent) => this.#latencyMicros.percentile(percent) / 1000);
    this.#windowStart = end;
    this.#latencyMicros.reset();
    return { messages: end.messages - start.messages, hits: end.hits - start.hits, latencyP50Ms, latencyP99Ms };
  }
}
