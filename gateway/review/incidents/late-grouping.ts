/**
 * Gives incidents to the cases that version 0.1.0 opened, whether before an upgrade or on another gateway during it.
 * That version announces nothing, so the waiting cases are searched for jobs that have no `incident` field.
 */
import { WAITING_SETS } from '../../../shared/queue/bullmq.ts';
import { openedFigureEffects } from '../../../shared/queue/incidents/figures.ts';
import { groupingEffects } from '../../../shared/queue/incidents/grouping.ts';
import { priorityOf, rankOf, scoreOfRank } from '../../../shared/queue/rank.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readCases } from '../cases/read.ts';
import { type Position, readPositions, type ScoreRange } from '../paging.ts';

const PAGE = 256;
const NEWEST = 32;

const findScript = queueScript<string[]>('incidents/find-ungrouped');
const groupScript = queueScript<0 | 1>('incidents/group-late');

const WHOLE_QUEUE: ScoreRange = { sets: WAITING_SETS, min: 0, max: Number.MAX_SAFE_INTEGER };
const NEWEST_FIRST = Array.from(
  { length: priorityOf(false, 1) },
  (_, index): ScoreRange => ({
    sets: WAITING_SETS,
    min: scoreOfRank(rankOf(index + 1, 0)),
    max: scoreOfRank(rankOf(index + 2, 0) - 1),
    descending: true,
  }),
);

export class LateGrouping {
  readonly #redis: RedisClient;
  #hasPassedOnce = false;
  #reached: Position | undefined;

  constructor(redis: RedisClient) {
    this.#redis = redis;
  }

  /**
   * Looks at the newest cases of each priority, and at one more page of the whole queue, which finds the cases that
   * came late from a journal. The first pass through the queue, and any that finds work, goes on while `hasTime`.
   */
  async run(hasTime: () => boolean): Promise<void> {
    for (const range of this.#hasPassedOnce ? NEWEST_FIRST : []) {
      let positions = await readPositions(this.#redis, range, undefined, NEWEST);
      while ((await this.#group(positions)) && hasTime())
        positions = await readPositions(this.#redis, range, positions.at(-1), PAGE);
    }
    for (let isBusy = true; isBusy; ) {
      const positions = await readPositions(this.#redis, WHOLE_QUEUE, this.#reached, PAGE);
      const found = await this.#group(positions);
      this.#reached = positions.length === PAGE ? positions.at(-1) : undefined;
      this.#hasPassedOnce ||= this.#reached === undefined;
      isBusy = this.#reached !== undefined && (found || !this.#hasPassedOnce) && hasTime();
    }
  }

  /** Returns whether any of the cases was not grouped yet. */
  async #group(positions: Position[]): Promise<boolean> {
    for (let ids = positions.map(({ id }) => id), found = false; ids.length > 0; found = true) {
      const ungrouped = await readCases(this.#redis, await findScript(this.#redis, ids));
      if (ungrouped.length === 0) return found;
      const cases = ungrouped.sort((a, b) => a.at - b.at).map((data) => ({ id: data.id, data }));
      ids = cases.map(({ id }) => id);
      const effects = [...groupingEffects(cases), ...openedFigureEffects(cases)];
      if (await groupScript(this.#redis, [JSON.stringify([ids, effects])])) return true;
    }
    return false;
  }
}
