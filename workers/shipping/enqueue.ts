/**
 * Adds cases to the BullMQ queue, a batch in one script. It writes the jobs that `Queue.addBulk` would, which a test
 * holds it to, at a fraction of the cost; and with them, atomically, the indexes and the journal's new position.
 */

import type { CaseData } from '../../shared/queue/api.ts';
import {
  caseIdOf,
  indexesOf,
  JOB_NAME,
  priorityOf,
  rankOf,
  scoreOfRank,
  severityOf,
  termsOf,
} from '../../shared/queue/case.ts';
import { KEYS } from '../../shared/queue/keys.ts';
import { imposeStep } from '../../shared/queue/sanctions.ts';
import { type Step, script } from '../../shared/queue/script.ts';
import type { RedisClient } from '../../shared/redis/connection.ts';
import type { Line } from './records.ts';

export interface EnqueueRules {
  maxWaitingCases: number;
  holdTimeoutMs: number;
  autoMute: { hits: number; windowMs: number; forMs: number } | undefined;
}

/** The stretch of a segment that a batch came from. */
export interface Span {
  segment: string;
  from: number;
  end: number;
  bytes: Buffer;
}

export interface NewCase {
  id: string;
  line: Line;
  data: CaseData;
  priority: number;
  rank: number;
}

/** Keeps a script within a few milliseconds, and a command within the 8,000 arguments that Lua can pass. */
export const MAX_BATCH = 500;
/** A larger batch is a flood, which would only wash the `added` and `waiting` events out of their capped stream. */
const MAX_ANNOUNCED_BATCH = 100;
/** Only a data folder that never comes back leaves a position behind. */
const POSITION_SECONDS = 365 * 86_400;

// A job's own `removeOn` options outrank a worker's, so a worker's decision stays until a gateway has carried it out.
const ENQUEUE = script<['shipped', number] | ['full'] | ['known', string[]]>(`
  local position, from, to, maxWaiting, jobs, indexing = unpack(cjson.decode(ARGV[1]))
  local shipped = call('GET', position) or '0'
  if shipped ~= from then return { 'shipped', tonumber(shipped) } end
  if call('ZCARD', queue.prioritized) + call('ZCARD', keys.escalated) >= maxWaiting then return { 'full' } end

  local count, traces = #jobs, {}
  for i = 1, count do traces[i] = queue.prefix .. jobs[i][1] end
  for i = 1, count do traces[count + i] = keys.closed .. jobs[i][1] end
  if count > 0 and call('EXISTS', unpack(traces)) > 0 then
    local known = {}
    for i = 1, count do
      if call('EXISTS', traces[i], traces[count + i]) > 0 then known[#known + 1] = jobs[i][1] end
    end
    return { 'known', known }
  end

  local journal, places = ARGV[2], {}
  for i = 1, count do
    local id, priority, at, score, start, tab, stop = unpack(jobs[i])
    local options = '{"priority":' .. priority .. ',"attempts":0,"removeOnComplete":false,"removeOnFail":false}'
    call('HSET', traces[i], 'name', '${JOB_NAME}', 'data', journal:sub(start + 1, tab), 'opts', options, 'timestamp', at,
      'delay', '0', 'priority', priority, 'score', score, 'extra', journal:sub(tab + 2, stop))
    places[2 * i - 1], places[2 * i] = score, id
  end
  if count > 0 then call('ZADD', queue.prioritized, unpack(places)) end
  run(indexing)
  wakeWorkers(queue)
  for i = 1, count <= ${MAX_ANNOUNCED_BATCH} and count or 0 do
    emit('added', jobs[i][1], 'name', '${JOB_NAME}')
    emit('waiting', jobs[i][1])
  end
  call('SET', position, to, 'EX', ${POSITION_SECONDS})
  return { 'shipped', tonumber(to) }`);

/** Gives a function that makes cases of lines, which it must be shown in their order. */
export function caseMaker(): (bytes: Buffer, line: Line) => NewCase {
  let lastAt = 0;
  let turn = 0;
  return (bytes, line) => {
    const data: CaseData = JSON.parse(bytes.toString('utf8', line.start, line.tab));
    turn = data.at === lastAt ? turn + 1 : 0;
    lastAt = data.at;
    const priority = priorityOf(data.action === 'hold', severityOf(data));
    return { id: caseIdOf(data), line, data, priority, rank: rankOf(priority, data.at, turn) };
  };
}

/**
 * Gives how many of the segment's bytes Redis has now. That is `span.end`, unless Redis did not stand at `span.from`:
 * then nothing was added, and the caller goes on from where Redis does stand.
 */
export async function enqueue(redis: RedisClient, span: Span, batch: NewCase[], rules: EnqueueRules): Promise<number> {
  const fresh = new Map<string, NewCase>();
  for (const each of batch) if (!fresh.has(each.id)) fresh.set(each.id, each);
  for (;;) {
    const answer = await ENQUEUE(redis, argumentsOf(span, [...fresh.values()], rules));
    if (answer[0] === 'shipped') return answer[1];
    if (answer[0] === 'full')
      throw new Error(`${rules.maxWaitingCases} cases wait, which is the limit (HUSHGATE_MAX_WAITING_CASES)`);
    for (const id of answer[1]) fresh.delete(id);
  }
}

function argumentsOf({ segment, from, end, bytes }: Span, cases: NewCase[], rules: EnqueueRules): (string | Buffer)[] {
  // Whatever goes on to Redis is a string already: Lua is slow to format a number.
  const jobs = cases.map(({ id, priority, data, rank, line }) => [
    id,
    `${priority}`,
    `${data.at}`,
    `${scoreOfRank(rank)}`,
    line.start,
    line.tab,
    line.end,
  ]);
  const indexing = [...indexSteps(cases, rules), ...countSteps(cases), ...strikeSteps(cases, rules)];
  return [JSON.stringify([KEYS.shipped + segment, `${from}`, `${end}`, rules.maxWaitingCases, jobs, indexing]), bytes];
}

/** One ZADD for each index that gains cases. */
function indexSteps(cases: NewCase[], { holdTimeoutMs }: EnqueueRules): Iterable<Step> {
  const steps = new Map<string, Step>();
  const add = (set: string, score: string, id: string) => {
    const step = steps.get(set);
    if (step) step.push(score, id);
    else steps.set(set, ['ZADD', set, score, id]);
  };
  // Counted from now, so that moderators get their time even after an outage.
  const heldUntil = `${Date.now() + holdTimeoutMs}`;
  for (const { id, data, rank } of cases) {
    const score = `${rank}`;
    for (const set of indexesOf(data)) add(set, score, id);
    if (data.action === 'hold') add(KEYS.held, heldUntil, id);
  }
  return steps.values();
}

function countSteps(cases: NewCase[]): Step[] {
  const counts = new Map<string, number>();
  for (const { data } of cases) for (const term of termsOf(data)) counts.set(term, (counts.get(term) ?? 0) + 1);
  return Array.from(counts, ([term, count]) => ['ZINCRBY', `${KEYS.terms}hits`, `${count}`, term]);
}

function strikeSteps(cases: NewCase[], { autoMute }: EnqueueRules): Step[] {
  if (!autoMute) return [];
  const { hits, windowMs, forMs } = autoMute;
  const reason = `${hits} messages with hits in ${windowMs / 1000} s`;
  return cases.flatMap(({ id, data: { user, at } }) => {
    // After an outage, a mute that would be over by now is not worth starting.
    if (user === null || at + forMs <= Date.now()) return [];
    const [, ...mute] = imposeStep(
      { user, kind: 'mute', until: at + forMs, at, by: 'auto-mute', reason, caseId: id },
      at,
    );
    return [['strike', KEYS.strikes + user, id, `${at}`, `${windowMs}`, `${hits}`, ...mute]];
  });
}
