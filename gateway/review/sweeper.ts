import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { Outcome } from '../../shared/queue/api.ts';
import { CLOSED_BELOW, closedScoreOf } from '../../shared/queue/case.ts';
import { KEYS } from '../../shared/queue/keys.ts';
import { walk } from '../../shared/queue/places.ts';
import { script } from '../../shared/queue/script.ts';
import { isReady } from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import { readCases } from './cases/read.ts';
import { expireCases } from './cases/removal.ts';
import { carryOutReturns } from './decisions/bot-decisions.ts';
import { close, type Desk } from './decisions/close.ts';
import { MAX_COUNTED_TERMS, TERM_COUNTS } from './proposals/term-counts.ts';

type SweepSettings = Pick<Config, 'holdFallback' | 'caseRetention' | 'auditRetention'>;

const SWEEP_EVERY_MS = 250;
/** Of each kind in one sweep, which bounds the time that its script takes. */
const PAGE = 1000;

// Does what needs no look at a case's data, and says whether there is more to do. An idle sweep writes nothing.
const SWEEP = script<0 | 1>(`
  local now, closedBefore, loggedBefore = unpack(ARGV)
  local function due(set, from, to, count) return call('ZRANGEBYSCORE', set, from, to, 'LIMIT', 0, count or ${PAGE}) end

  -- Abandoned by a moderator or a worker.
  for _, id in ipairs(call('LRANGE', queue.active, 0, -1)) do
    if call('EXISTS', queue.prefix .. id .. ':lock') == 0 then
      leaveActive(id)
      putBack(id, 'active')
    end
  end
  -- BullMQ puts what it retries, or finds stalled, in a list that knows no order; and what a worker delays, aside.
  for _, id in ipairs(call('RPOP', queue.wait, ${PAGE}) or {}) do putBack(id, 'active') end
  for _, id in ipairs(due(queue.delayed, 0, now * 4096)) do
    call('ZREM', queue.delayed, id)
    putBack(id, 'delayed')
  end
  for _, id in ipairs(due(queue.failed, 0, '+inf')) do
    escalate(id, queue.failed, 'a worker failed: ' .. string.sub(call('HGET', queue.prefix .. id, 'failedReason') or '', 1, 500))
  end

  for _, name in ipairs(due(keys.sanctionEnds, 0, now)) do
    call('ZREM', keys.sanctionEnds, name)
    call('HDEL', keys.sanctions, name)
  end
  for _, count in ipairs({ '${TERM_COUNTS.join("', '")}' }) do
    call('ZREMRANGEBYRANK', keys.terms .. count, 0, -${MAX_COUNTED_TERMS + 1})
  end
  -- The rough trim is bounded; the exact one then has less than one node of the stream left to do.
  if call('XTRIM', keys.log, 'MINID', '~', loggedBefore) == 0 then call('XTRIM', keys.log, 'MINID', loggedBefore) end

  local more = #due(queue.completed, '(${CLOSED_BELOW}', '+inf', 1) + #due(queue.completed, 0, closedBefore, 1)
    + #due(keys.held, 0, now, 1) > 0
  return more and call('SET', keys.sweeping, '', 'NX', 'PX', ${SWEEP_EVERY_MS - 50}) and 1 or 0`);

/**
 * All that happens to cases when no request asks for it. Every gateway sweeps and every step checks its ground in Redis,
 * so there is no leader to lose.
 */
export class Sweeper {
  readonly #desk: Desk;
  readonly #settings: SweepSettings;
  readonly #log: Log;
  readonly #timer = setInterval(() => this.#start(), SWEEP_EVERY_MS).unref();
  #sweeping: Promise<void> | undefined;
  #failing = false;

  constructor(desk: Desk, settings: SweepSettings, log: Log) {
    this.#desk = desk;
    this.#settings = settings;
    this.#log = log;
  }

  /** A sweep under way may be cut short at any point. */
  stop(): void {
    clearInterval(this.#timer);
    this.#failing = true;
  }

  #start(): void {
    if (!isReady(this.#desk.redis)) return;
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
    const { redis } = this.#desk;
    const { caseRetention, auditRetention } = this.#settings;
    const now = Date.now();
    const limits = [closedScoreOf(now - caseRetention), Math.max(0, now - auditRetention)];
    if (!(await SWEEP(redis, [now, ...limits]))) return;
    // A backlog of one kind gives way to the others, and to the next sweep.
    const hasTime = () => Date.now() - now < SWEEP_EVERY_MS - 50;
    while ((await expireCases(redis, now - caseRetention)) && hasTime());
    while ((await carryOutReturns(this.#desk)) && hasTime());
    await this.#timeOutHolds(now, hasTime);
  }

  /** A case that somebody has claimed is left to them until their lease ends. */
  async #timeOutHolds(now: number, hasTime: () => boolean): Promise<void> {
    const { redis } = this.#desk;
    const decision = this.#settings.holdFallback === 'deliver' ? 'dismiss' : 'confirm';
    for await (const places of walk(redis, [{ sets: [KEYS.held], min: 0, max: now }])) {
      const ids = places.map(({ id }) => id);
      const cases = await readCases(redis, ids);
      const gone = ids.filter((id) => !cases.some((each) => each.id === id));
      if (gone.length > 0) await redis.zrem(KEYS.held, gone);
      const outcome: Outcome = { decision, by: 'hold-timeout', source: 'timeout', at: Date.now() };
      const closings = cases.filter(({ state }) => state === 'waiting').map((each) => ({ case: each, outcome }));
      if ((await close(this.#desk, 'waiting', closings)) > 0 && !hasTime()) return;
    }
  }
}
