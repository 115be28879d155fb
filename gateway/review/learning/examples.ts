/** Reads what the moderators have removed and dismissed. An erased user's cases are gone, so they are never read. */

import type { LearningSources, LearnRequest } from '../../../shared/dictionary/learning-api.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { DECIDED_SET } from '../../../shared/queue/bullmq.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { Decisions } from '../../../workers/learning/from-decisions.ts';
import { mostFrequent } from '../cases/excerpt.ts';
import { caseKindOf } from '../cases/kinds.ts';
import { readInTurn } from '../cases/read.ts';
import { walk } from '../paging.ts';

/** Only this many of the latest decided cases are looked at. */
const MAX_SCANNED = 50_000;
/** Learning takes at most this many removed messages, and as many dismissed ones. */
const MAX_EXAMPLES = 5000;
const MAX_TEXT_LENGTH = 1000;
const MAX_LISTED = 100;
const LISTED_TEXT_LENGTH = 100;

const judgedScript = queueScript<[id: string, incident: string][]>('incidents/of-judged');

/** Gives the removed and dismissed messages, the latest first. */
async function* readJudged(redis: RedisClient) {
  let scanned = 0;
  const range = { sets: [DECIDED_SET], min: 0, max: Number.MAX_SAFE_INTEGER, descending: true };
  for await (const positions of walk(redis, [range])) {
    const ids = positions.map(({ id }) => id);
    const incidents = new Map(await judgedScript(redis, ids));
    for await (const stored of readInTurn(redis, [...incidents.keys()])) {
      if (!stored?.case.outcome || !caseKindOf(stored.case).isMessage) continue;
      const { id, text, user, hits, outcome } = stored.case;
      yield {
        text: text.slice(0, MAX_TEXT_LENGTH),
        user,
        isRemoved: outcome.decision === 'remove',
        categories: new Set(hits.map(({ category }) => category)),
        incident: incidents.get(id) ?? '',
      };
    }
    scanned += ids.length;
    if (scanned >= MAX_SCANNED) return;
  }
}

/** Lists the categories and incidents that have removed messages. */
export async function listSources(redis: RedisClient): Promise<LearningSources> {
  const [categories, incidents] = [new Map<string, number>(), new Map<string, number>()];
  const texts = new Map<string, string>();
  const count = (counts: Map<string, number>, key: string) => counts.set(key, (counts.get(key) ?? 0) + 1);
  for await (const each of readJudged(redis)) {
    if (!each.isRemoved) continue;
    for (const category of each.categories) count(categories, category);
    if (each.incident === '') continue;
    count(incidents, each.incident);
    texts.set(each.incident, each.text.slice(0, LISTED_TEXT_LENGTH).toWellFormed());
  }
  return {
    categories: mostFrequent(categories, MAX_LISTED).map(([category, removed]) => ({ category, removed })),
    incidents: mostFrequent(incidents, MAX_LISTED).map(([id, removed]) => ({ id, removed, text: texts.get(id) ?? '' })),
  };
}

/** Reads the decisions on the cases that are in the category, or in one of the incidents. */
export async function readDecisions(redis: RedisClient, { category, incidents }: LearnRequest): Promise<Decisions> {
  if (category === undefined && incidents === undefined) {
    throw new HushgateError('bad_request', 'give a category or some incidents to learn from');
  }
  const [removed, dismissed] = [new Map<string, Decisions['removed'][number]>(), new Set<string>()];
  const unseen = new Set(incidents);
  for await (const { text, user, isRemoved, categories, incident } of readJudged(redis)) {
    if (!incidents?.includes(incident) && (category === undefined || !categories.has(category))) continue;
    unseen.delete(incident);
    if (isRemoved && removed.size < MAX_EXAMPLES) removed.set(JSON.stringify([user, text]), { text, user });
    if (!isRemoved && dismissed.size < MAX_EXAMPLES) dismissed.add(text);
  }
  const [id] = unseen;
  if (id !== undefined) {
    throw new HushgateError('not_found', `incident ${JSON.stringify(id)} has no removed or dismissed message`);
  }
  return { removed: [...removed.values()], dismissed: [...dismissed] };
}
