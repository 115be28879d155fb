// A crowd chats for a long time while dictionaries change and things fail. Memory must stay flat, and the fault tests'
// checker must find every promise kept.
import { setTimeout as sleep } from 'node:timers/promises';
import { DICTIONARY, Ledger, type QueuedCase } from '../../test/faults/ledger.ts';
import { readCases, Traffic, until } from '../../test/faults/traffic.ts';
import type { Usage } from '../gateway/probe.ts';
import { type BenchOptions, formatNumber, percentile, printTable } from '../measure.ts';
import { seededRandom } from '../workload.ts';
import { gather, untilConnected } from './crowd.ts';
import { type Stage, startStage, tokenFor } from './stage.ts';

const FULL = { ms: 15 * 60_000, connections: 10_000, terms: 20_000, stepMs: 10_000, stepsToFault: 4, outageMs: 8000 };
const QUICK = { ms: 0, connections: 200, terms: 500, stepMs: 500, stepsToFault: 1, outageMs: 300 };
const MESSAGES_A_SECOND = 200;
const HIT_SHARE = 0.1;
/** Of the clients, at each step. */
const RECONNECTING_SHARE = 0.02;
const PERIODS = 5;
/** From the second period, when bounded caches have had time to fill, to the last. Shorter runs are not judged. */
const MAX_GROWTH = 1.15;
const JUDGED_FROM_MS = 10 * 60_000;

type Plan = typeof FULL;
type Sample = Usage & { atMs: number };

export async function run({ quick, duration }: BenchOptions): Promise<void> {
  const plan = { ...(quick ? QUICK : FULL), ...(duration && { ms: duration }) };
  const stage = await startStage(plan.outageMs);
  try {
    await soak(stage, plan);
  } finally {
    await stage.stop();
  }
}

async function soak(stage: Stage, plan: Plan): Promise<void> {
  const random = seededRandom(1);
  const ledger = new Ledger();
  await until('the dictionary is live', () => stage.push('chat', DICTIONARY));
  const { chatters, witnesses } = await gather(stage, ledger, plan.connections, random);
  const traffic = new Traffic({ ledger, chatters, random, perSecond: MESSAGES_A_SECOND, hitShare: HIT_SHARE });
  // No message holds "zq", so these change every table and no verdict.
  const term = () => `zq${Math.floor(random() * 36 ** 6).toString(36)}`;
  const faults = Object.entries(stage.faults);
  const events = new Map<string, number>();
  const count = (event: string) => events.set(event, (events.get(event) ?? 0) + 1);
  const samples: Sample[] = [];

  try {
    const startedAt = performance.now();
    // However short the time, each fault has its turn.
    const leastSteps = faults.length * plan.stepsToFault;
    for (let step = 1; step <= leastSteps || performance.now() - startedAt < plan.ms; step++) {
      // The other threads collect in their own time, so they are asked half a step before the reading.
      await sleep(plan.stepMs / 2);
      await stage.steady.usage(true);
      await sleep(plan.stepMs / 2);
      samples.push({ ...(await stage.steady.usage(true)), atMs: performance.now() - startedAt });
      if (await stage.push('swapped', { rules: Array.from({ length: plan.terms }, term) }))
        count(`Swaps of ${formatNumber(plan.terms)} terms`);
      for (const chatter of chatters) if (random() < RECONNECTING_SHARE) chatter.drop();
      if (step % plan.stepsToFault !== 0) continue;
      const [name, fault] = faults[(step / plan.stepsToFault - 1) % faults.length];
      await traffic.duringOutage(() => fault().then(() => untilConnected(chatters)), witnesses);
      count(name);
    }

    const token = await tokenFor('moderator');
    let cases: QueuedCase[] = [];
    const broken = await traffic.check(async () => {
      cases = await readCases(stage.steady.url, token);
      return cases;
    });
    const { verdicts, hits, heard, retries, refusals } = ledger.totals;
    const totals: [string, number][] = [
      ['Connections', chatters.length],
      ...events,
      ['Reconnections', chatters.reduce((sum, { closeCodes }) => sum + closeCodes.length, 0)],
      ['Verdicts', verdicts],
      ['Messages sent again', retries],
      ...Object.entries(refusals).map(([code, times]): [string, number] => [`Refused: ${code}`, times]),
      ['Messages heard in rooms', heard],
      ['Hits acknowledged', hits],
      ['Cases received for them', cases.filter(({ text }) => ledger.wasAcknowledged(text)).length],
      [
        'Cases whose sender was cut off before the verdict',
        cases.filter(({ text }) => !ledger.wasAcknowledged(text)).length,
      ],
      ['Broken promises', broken.length],
    ];
    const growth = reportMemory(samples);
    printTable('Totals', [['What', 'Count'], ...totals.map(([name, total]) => [name, total.toLocaleString('en')])]);
    if (broken.length > 0) throw new Error(`promises were broken:\n${broken.slice(0, 20).join('\n')}`);
    if (plan.ms >= JUDGED_FROM_MS && growth > MAX_GROWTH) throw new Error(`memory grew ${formatNumber(growth)} times`);
  } finally {
    traffic.stop();
  }
}

/** Gives the larger growth of the two measures. */
function reportMemory(samples: Sample[]): number {
  const count = Math.min(PERIODS, samples.length);
  const periods = Array.from({ length: count }, (_, index) => {
    const own = samples.filter((_sample, at) => Math.floor((at * count) / samples.length) === index);
    const mib = (field: keyof Usage, share: number) =>
      percentile(
        own.map((sample) => sample[field] / 2 ** 20),
        share,
      );
    const minutes = own[own.length - 1].atMs / 60_000;
    return { minutes, resident: mib('residentBytes', 0.5), peak: mib('residentBytes', 1), heap: mib('heapBytes', 0.5) };
  });
  printTable('Memory of the gateway that is never restarted, after each thread has collected its garbage', [
    ['Up to minute', 'Resident, median MiB', 'Resident, highest MiB', "Event loop's heap, median MiB"],
    ...periods.map((period) => Object.values(period).map(formatNumber)),
  ]);
  const [early, last] = [periods[1] ?? periods[0], periods[count - 1]];
  return Math.max(last.resident / early.resident, last.heap / early.heap);
}
