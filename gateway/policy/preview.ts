import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Policy } from '../../shared/conduct/policy.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { RecentTraffic } from '../dictionaries/recent-traffic.ts';
import type { ReplayReport } from './api.ts';
import { Replay } from './replay.ts';

/** A preview runs on the event loop, and lets chat go first after this long. */
const SLICE_MS = 1;

/** Replays this gateway's recent traffic under a policy. */
export class Previewer {
  readonly #pool: Pool;
  readonly #traffic: RecentTraffic;
  #last: Promise<unknown> = Promise.resolve();

  constructor(pool: Pool, traffic: RecentTraffic) {
    this.#pool = pool;
    this.#traffic = traffic;
  }

  /** Previews run one at a time, so that only one copy of the traffic is held. */
  run(policy: Policy, examples: number): Promise<ReplayReport> {
    const report = this.#last.then(() => this.#replay(policy, examples));
    this.#last = report.catch(() => {});
    return report;
  }

  async #replay(policy: Policy, examples: number): Promise<ReplayReport> {
    if (this.#traffic.capacity === 0) {
      const remedy = 'raise HUSHGATE_PREVIEW_MESSAGES, or give a log to "hushgate replay"';
      throw new HushgateError('bad_request', `this gateway keeps no recent messages; ${remedy}`);
    }
    const filter = { check: this.#pool.checkHere.bind(this.#pool) };
    const replay = new Replay({ filter, policy, examples, showsUsers: false });
    let pauseAt = performance.now() + SLICE_MS;
    for (const message of this.#traffic.withSenders()) {
      replay.add(message);
      if (performance.now() < pauseAt) continue;
      await nextTurn();
      pauseAt = performance.now() + SLICE_MS;
    }
    return replay.report();
  }
}
