import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { Outcome } from '../../shared/queue/api.ts';
import { KEYS } from '../../shared/queue/keys.ts';
import { queueScript } from '../../shared/queue/script.ts';
import { isReady } from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import { readCases } from './cases/read.ts';
import { expireCases } from './cases/removal.ts';
import { carryOutBotDecisions } from './decisions/bot-decisions.ts';
import { closeCases, type DecisionParts } from './decisions/close.ts';
import { walk } from './paging.ts';

type SweepSettings = Pick<Config, 'holdFallback' | 'caseRetention' | 'auditRetention'>;

const SWEEP_EVERY_MS = 250;
/** A gateway works on a backlog for this long, and the others leave it alone meanwhile. */
const TURN_MS = SWEEP_EVERY_MS - 50;

const sweepScript = queueScript<0 | 1>('sweep');

/**
 * Does the work that no request asks for: it puts back abandoned cases, carries out bots' decisions, times out held
 * messages and deletes old data. Every gateway sweeps, and every script first checks the state in Redis, so no leader
 * is needed.
 */
export class Sweeper {
  readonly #parts: DecisionParts;
  readonly #settings: SweepSettings;
  readonly #log: Log;
  readonly #timer = setInterval(() => this.#start(), SWEEP_EVERY_MS).unref();
  #sweeping: Promise<void> | undefined;
  #failing = false;

  constructor(parts: DecisionParts, settings: SweepSettings, log: Log) {
    this.#parts = parts;
    this.#settings = settings;
    this.#log = log;
  }

  /** This does not wait for a running sweep, which can safely end at any point. */
  stop(): void {
    clearInterval(this.#timer);
    this.#failing = true;
  }

  #start(): void {
    if (!isReady(this.#parts.redis)) return;
    this.#sweeping ??= this.#sweep()
      .then(() => {
        this.#failing = false;
      })
      .catch((error) => {
        if (!this.#failing) this.#log.warn({ cause: messageOf(error) }, 'Cannot sweep the review queue; trying again');
        this.#failing = true;
      })
      .finally(() => {
        this.#sweeping = undefined;
      });
  }

  async #sweep(): Promise<void> {
    const { redis } = this.#parts;
    const { caseRetention, auditRetention } = this.#settings;
    const now = Date.now();
    const limits = [now - caseRetention, Math.max(0, now - auditRetention)];
    if (!(await sweepScript(redis, [now, ...limits, TURN_MS]))) return;
    // Each kind of work gets at least one page, so a backlog of one kind cannot hold up the others.
    const hasTime = () => Date.now() - now < TURN_MS;
    while ((await expireCases(redis, now - caseRetention)) && hasTime());
    while ((await carryOutBotDecisions(this.#parts)) && hasTime());
    await this.#timeOutHolds(now, hasTime);
  }

  /** A case that somebody has claimed is left to them until their lease ends. */
  async #timeOutHolds(now: number, hasTime: () => boolean): Promise<void> {
    const { redis } = this.#parts;
    const decision = this.#settings.holdFallback === 'deliver' ? 'dismiss' : 'confirm';
    for await (const positions of walk(redis, [{ sets: [KEYS.held], min: 0, max: now }])) {
      const ids = positions.map(({ id }) => id);
      const cases = await readCases(redis, ids);
      const gone = ids.filter((id) => !cases.some((each) => each.id === id));
      if (gone.length > 0) await redis.zrem(KEYS.held, gone);
      const outcome: Outcome = { decision, by: 'hold-timeout', source: 'timeout', at: Date.now() };
      const closings = cases.filter(({ state }) => state === 'waiting').map((each) => ({ case: each, outcome }));
      if ((await closeCases(this.#parts, 'waiting', closings)).length > 0 && !hasTime()) return;
    }
  }
}
