import type { RoutineSettings } from '../../../shared/conduct/strikes.ts';
import { OFFERED_SET } from '../../../shared/queue/bullmq.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { priorityOf, rankOf, scoreOfRank } from '../../../shared/queue/rank.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import { readCases } from '../cases/read.ts';
import { closeCases, type DecisionParts } from '../decisions/close.ts';
import { type Position, walk } from '../paging.ts';

/** A case that is held or severe is always in an incident, so only these priorities have routine cases. */
const PRIORITIES = [priorityOf(false, 2), priorityOf(false, 1)];
/** The search starts again at least this often, which finds the cases that were claimed or came late from a journal. */
const RESTART_MS = 300_000;

const findScript = queueScript<string[]>('find-routine');

/**
 * Closes the routine cases that have waited for the policy's time. They get no decision, so nothing is pushed or
 * logged, and a masked message stays masked. A case that a bot has escalated needs a person, and is left alone.
 */
export class RoutineClosing {
  readonly #parts: DecisionParts;
  /** For each priority, this is the last case that was looked at. Those before it are in incidents. */
  readonly #reached = new Map<number, Position | undefined>();
  #restartedAt = 0;

  constructor(parts: DecisionParts) {
    this.#parts = parts;
  }

  async run(settings: RoutineSettings | false | undefined, hasTime: () => boolean): Promise<void> {
    if (!settings) return;
    const finished = await Promise.all(PRIORITIES.map((priority) => this.#closeDue(priority, settings, hasTime)));
    if (finished.includes(false) || Date.now() - this.#restartedAt < Math.min(RESTART_MS, settings.closeAfterMs))
      return;
    this.#reached.clear();
    this.#restartedAt = Date.now();
  }

  /** Returns false if the time ran out. */
  async #closeDue(priority: number, { closeAfterMs, keepMs }: RoutineSettings, hasTime: () => boolean) {
    const { redis } = this.#parts;
    const [min, max] = [0, Date.now() - closeAfterMs].map((at) => scoreOfRank(rankOf(priority, at)));
    for await (const positions of walk(redis, [{ sets: [OFFERED_SET], min, max }], this.#reached.get(priority))) {
      const ids = positions.map(({ id }) => id);
      const closings = (await readCases(redis, await findScript(redis, ids))).map((found) => ({
        case: found,
        outcome: undefined,
        effects: [['ZADD', KEYS.keptBriefly, `${Date.now() + keepMs}`, found.id]],
      }));
      await closeCases(this.#parts, 'routine', closings);
      this.#reached.set(priority, positions.at(-1));
      if (!hasTime()) return false;
    }
    return true;
  }
}
