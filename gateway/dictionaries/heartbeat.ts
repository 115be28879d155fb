import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { BEAT_EVERY_MS, type Fleet, type HeartbeatReport } from '../../shared/dictionary/store/fleet.ts';
import { packageFile } from '../../shared/package-file.ts';
import type { Loops, RunRound } from '../background/loops.ts';
import type { Running } from './live.ts';

export interface GatewayFigures {
  url: string;
  connections: number;
  journalBytes: number;
}

interface HeartbeatParts {
  fleet: Fleet;
  loops: Loops;
  gatewayId: string;
  figures(): GatewayFigures;
  fault(): string | undefined;
}

const LEAVE_MS = 500;

/** Reports to Redis at a fixed interval that this gateway is live, and which revision it runs. */
export class Heartbeat {
  readonly #parts: HeartbeatParts;
  readonly #identity: Pick<HeartbeatReport, 'id' | 'host' | 'version' | 'startedAt'>;
  readonly #run: RunRound;
  readonly #timer = setInterval(() => this.beat(), BEAT_EVERY_MS).unref();
  #announced = { revision: null as number | null, stamp: '', tableBytes: 0, readyMs: 0 };
  #stopped = false;

  constructor(parts: HeartbeatParts) {
    const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
    this.#parts = parts;
    this.#run = parts.loops.watch('send a heartbeat');
    this.#identity = { id: parts.gatewayId, host: hostname(), version, startedAt: Date.now() };
  }

  get report(): HeartbeatReport {
    const { figures, fault, loops } = this.#parts;
    return {
      ...this.#identity,
      ...figures(),
      ...this.#announced,
      error: fault(),
      warnings: loops.warnings(),
      format: 2,
    };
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

  /** Sends one report. One that fails is not repeated, because the next report replaces it. */
  async beat(): Promise<void> {
    if (!this.#stopped) await this.#run(() => this.#parts.fleet.beat(this.report));
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    const left = this.#parts.fleet.leave(this.#identity.id).catch(() => {});
    await Promise.race([left, new Promise((resolve) => setTimeout(resolve, LEAVE_MS).unref())]);
  }
}
