import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { BEAT_EVERY_MS, type Fleet, type HeartbeatReport } from '../../shared/dictionary/store/fleet.ts';
import { packageFile } from '../../shared/package-file.ts';
import type { Running } from './live.ts';

export interface GatewayFigures {
  url: string;
  connections: number;
  journalBytes: number;
}

interface HeartbeatParts {
  fleet: Fleet;
  gatewayId: string;
  figures(): GatewayFigures;
  fault(): string | undefined;
}

const LEAVE_MS = 500;

/** Reports to Redis at a fixed interval that this gateway is live, and which revision it runs. */
export class Heartbeat {
  readonly #parts: HeartbeatParts;
  readonly #identity: Pick<HeartbeatReport, 'id' | 'host' | 'version' | 'startedAt'>;
  readonly #timer = setInterval(() => this.beat(), BEAT_EVERY_MS).unref();
  #announced = { revision: null as number | null, stamp: '', tableBytes: 0, readyMs: 0 };
  #stopped = false;

  constructor(parts: HeartbeatParts) {
    const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
    this.#parts = parts;
    this.#identity = { id: parts.gatewayId, host: hostname(), version, startedAt: Date.now() };
  }

  get report(): HeartbeatReport {
    const { figures, fault } = this.#parts;
    return { ...this.#identity, ...figures(), ...this.#announced, error: fault() };
  }

  /**
   * Reports a new revision. Call it after the revision is cached, so that a change which was reported live survives a
   * restart.
   */
  announce({ head: { revision, stamp }, tableBytes, readyMs }: Running): void {
    const isNewRevision = revision !== this.#announced.revision;
    this.#announced = { revision, stamp, tableBytes, readyMs };
    if (isNewRevision) void this.beat();
  }

  /**
   * Sends one report. A failure is ignored, because the Redis connection logs outages and the next report replaces this
   * one.
   */
  async beat(): Promise<void> {
    if (!this.#stopped) await this.#parts.fleet.beat(this.report).catch(() => {});
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    const left = this.#parts.fleet.leave(this.#identity.id).catch(() => {});
    await Promise.race([left, new Promise((resolve) => setTimeout(resolve, LEAVE_MS).unref())]);
  }
}
