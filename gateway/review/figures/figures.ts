/** Adds up the hours of a day or a week. */
import type { Figures, FiguresQuery } from '../../../shared/queue/api.ts';
import { type FigureName, figureKey, HOUR_MS, HOURS_KEPT, hourOf } from '../../../shared/queue/incidents/figures.ts';
import type { Effect } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { mostFrequent } from '../cases/excerpt.ts';
import { type Position, positionsOf } from '../paging.ts';
import { WAIT_STEP } from './work.ts';

const LISTED = 10;
/** Only this many names of each hour are added up, so a name that is never near the top can be counted too low. */
const READ_PER_HOUR = 100;

type Work = Figures['moderators'][number];

const lastHours = (count: number): number[] =>
  Array.from({ length: count }, (_, index) => hourOf(Date.now()) - count + 1 + index);

function totalsOf(hours: Position[][]): Map<string, number> {
  const totals = new Map<string, number>();
  for (const { id, score } of hours.flat()) totals.set(id, (totals.get(id) ?? 0) + score);
  return totals;
}

export async function readFigures(redis: RedisClient, { period }: FiguresQuery): Promise<Figures> {
  const hours = lastHours(period === 'day' ? 24 : HOURS_KEPT);
  const read = (name: FigureName, last: number) =>
    Promise.all(
      hours.map(async (hour) => positionsOf(await redis.zrevrange(figureKey(name, hour), 0, last, 'WITHSCORES'))),
    );
  const top = async (name: FigureName) => mostFrequent(totalsOf(await read(name, READ_PER_HOUR - 1)), LISTED);
  const counts = await read('counts', -1);
  const totals = [...totalsOf(counts)].map(([member, count]): [string[], number] => [member.split('\t'), count]);
  const sum = (members: Position[], start: string) =>
    members.reduce((total, { id, score }) => total + (id.startsWith(start) ? score : 0), 0);
  return {
    from: hours[0] * HOUR_MS,
    hours: counts.map((members, index) => ({
      at: hours[index] * HOUR_MS,
      opened: sum(members, 'opened'),
      decided: sum(members, 'waited'),
    })),
    rooms: (await top('rooms')).map(([room, cases]) => ({ room, cases })),
    senders: (await top('senders')).map(([user, cases]) => ({ user, cases })),
    terms: (await top('terms')).map(([member, cases]) => {
      const [dictionary, term]: string[] = JSON.parse(member);
      return { dictionary, term, cases };
    }),
    timeToDecision: waitsOf(totals.flatMap(([[what, step], count]) => (what === 'waited' ? [[+step, count]] : []))),
    moderators: workOf(totals),
  };
}

function waitsOf(steps: [step: number, count: number][]): Figures['timeToDecision'] {
  const total = steps.reduce((sum, [, count]) => sum + count, 0);
  if (total <= 0) return null;
  steps.sort((a, b) => a[0] - b[0]);
  const waitAt = (share: number) => {
    let left = share * total;
    for (const [step, count] of steps) {
      left -= count;
      if (left <= 0) return Math.round(WAIT_STEP ** step);
    }
    return 0;
  };
  return { medianMs: waitAt(0.5), p90Ms: waitAt(0.9) };
}

function workOf(totals: [string[], number][]): Work[] {
  const moderators = new Map<string, Work>();
  for (const [[what, by], count] of totals) {
    if (what !== 'confirm' && what !== 'dismiss' && what !== 'remove' && what !== 'undone') continue;
    const work = moderators.get(by) ?? { by, confirm: 0, dismiss: 0, remove: 0, undone: 0 };
    moderators.set(by, { ...work, [what]: count });
  }
  const decidedBy = ({ confirm, dismiss, remove }: Work) => confirm + dismiss + remove;
  return [...moderators.values()].sort((a, b) => decidedBy(b) - decidedBy(a));
}

/** Takes a user out of every hour's ranking. */
export const forgetSenderEffects = (user: string): Effect[] =>
  lastHours(HOURS_KEPT + 1).map((hour) => ['ZREM', figureKey('senders', hour), user]);
