/** Works out what Redis stores when cases are opened, whether they come from the journal or from a request. */
import type { CaseData } from './api.ts';
import { caseIdOf, indexesOf, severityOf } from './case.ts';
import { openedFigureEffects } from './incidents/figures.ts';
import { type CaseToGroup, groupingEffects } from './incidents/grouping.ts';
import type { RecordOffsets } from './journal-format.ts';
import { priorityOf, rankOf, scoreOfRank } from './rank.ts';
import type { Effect } from './script.ts';

export interface NewCase extends CaseToGroup {
  /** Where its data and its extra are in the bytes that go to Redis with it. */
  line: RecordOffsets;
  data: CaseData;
  priority: number;
  rank: number;
}

/** `sequence` is the number of earlier cases with the same time. */
export function newCaseOf(data: CaseData, line: RecordOffsets, sequence = 0): NewCase {
  const priority = priorityOf(data.action === 'hold', severityOf(data));
  return { id: caseIdOf(data), line, data, priority, rank: rankOf(priority, data.at, sequence) };
}

/** Gives a job as `lua/bullmq/add.lua` takes it. Numbers that go on to Redis are strings, because Lua formats them slowly. */
export const jobOf = ({ id, priority, data, rank, line }: NewCase) => [
  id,
  `${priority}`,
  `${data.at}`,
  `${scoreOfRank(rank)}`,
  line.start,
  line.tab,
  line.end,
  data.user ?? '',
  data.room ?? '',
];

/** Makes one ZADD for each index that gains cases. */
function indexEffects(cases: readonly NewCase[]): Effect[] {
  const effects = new Map<string, Effect>();
  for (const { id, data, rank } of cases) {
    const score = `${rank}`;
    for (const set of indexesOf(data)) {
      const effect = effects.get(set);
      if (effect) effect.push(score, id);
      else effects.set(set, ['ZADD', set, score, id]);
    }
  }
  return [...effects.values()];
}

/** The effects that every new case has. */
export const openingEffects = (cases: readonly NewCase[]): Effect[] => [
  ...indexEffects(cases),
  ...groupingEffects(cases),
  ...openedFigureEffects(cases),
];
