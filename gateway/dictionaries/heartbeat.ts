import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { BEAT_EVERY_MS, type Fleet, type Heartbeat } from '../../shared/dictionary/store/fleet.ts';
import { packageFile } from '../../shared/package-file.ts';
import type { Running } from './live.ts';

export interface GatewayFigures {
  url: string;
  connections: number;
  journalBytes: number;
}

interface HeartParts {
  fleet: Fleet;
  gatewayId: string;
  figures(): GatewayFigures;
  fault(): string | undefined;
}

const LEAVE_MS = 500;

/** Tells the fleet that this gateway is live, and what it runs. */
export class Heart {
  readonly #parts: HeartParts;
  readonly #identity: Pick<Heartbeat, 'id' | 'host' | 'version' | 'startedAt'>;
  readonly #timer = setInterval(() => this.beat(), BEAT_EVERY_MS).unref();
  #announced = { revision: null as number | null, stamp: '', tableBytes: 0, readyMs: 0 };
  #stopped = false;

  constructor(parts: HeartParts) {
    const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
    this.#parts = parts;
    this.#identity = { id: parts.gatewayId, host: hostname(), version, startedAt: Date.now() };
  }

  get heartbeat(): Heartbeat {
    const { figures, fault } = this.#parts;
    return { ...this.#identity, ...figures(), ...this.#announced, error: fault() };
  }

  /** A revision is announced once it is cached too, so whoever waited for it can count on it after a restart. */
  announce({ head: { revision, stamp }, tableBytes, readyMs }: Running): void {
    const isNews = revision !== this.#announced.revision;
    this.#announced = { revision, stamp, tableBytes, readyMs };
    if (isNews) void this.beat();
  }

  /** The connection reports an outage itself, and the next beat makes up for this one. */
  async beat(): Promise<void> {
    if (!this.#stopped) await this.#parts.fleet.beat(this.heartbeat).catch(() => {});
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    const left = this.#parts.fleet.leave(this.#identity.id).catch(() => {});
    await Promise.race([left, new Promise((resolve) => setTimeout(resolve, LEAVE_MS).unref())]);
  }
}
