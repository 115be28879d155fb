import { ChartLine } from 'lucide-preact';
import type { Stats } from '../../monitoring/stats.ts';
import { useResource } from '../api/resource.ts';
import { session } from '../api/session.ts';
import { useFormat } from '../language/format.ts';
import type { PageProps } from '../shell/page.ts';
import { linkTo } from '../state/route.ts';
import { Tabs } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Chart } from './chart.tsx';
import { Fleet } from './fleet.tsx';
import { Period } from './period.tsx';
import { onGrid } from './series.ts';
import { useWords } from './words.ts';

const RANGES_MINUTES = [5, 15, 60];
const PERIODS = ['day', 'week'] as const;
const AGE_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 3600, 7200, 21_600, 86_400, 604_800, 2_592_000].map(
  (seconds) => seconds * 1000,
);

export function OverviewPage({ title, query, isOps }: PageProps) {
  const words = useWords();
  const format = useFormat();
  // The figures of a period cover every room, so a moderator of some rooms does not get them.
  const periods = session.value?.limitedTo ? [] : PERIODS;
  const period = periods.find((each) => each === query.period);
  const minutes = RANGES_MINUTES.find((each) => `${each}` === query.minutes) ?? 15;
  const tabs = [
    ...RANGES_MINUTES.map((each) => ({
      label: format.duration(each * 60_000),
      href: linkTo(['overview'], { minutes: each }),
      current: !period && each === minutes,
    })),
    ...periods.map((each) => ({
      label: words.periods[each],
      href: linkTo(['overview'], { period: each }),
      current: each === period,
    })),
  ];

  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
        <Tabs label={words.range} tabs={tabs} />
      </header>
      {period ? <Period period={period} /> : <Traffic minutes={minutes} />}
      {isOps && !period && <Fleet />}
    </div>
  );
}

function Traffic({ minutes }: { minutes: number }) {
  const stats = useResource<Stats>('stats', { minutes }, 5000);
  return <Loaded from={stats}>{(data) => <Charts stats={data} minutes={minutes} />}</Loaded>;
}

function Charts({ stats, minutes }: { stats: Stats; minutes: number }) {
  const words = useWords();
  const format = useFormat();
  const { samples, stepMs } = stats;
  const latest = samples.at(-1);
  if (!latest) {
    return (
      <div class="card">
        <Empty icon={ChartLine} title={words.noSamples} hint={words.noSamplesHint} />
      </div>
    );
  }

  const { times, of } = onGrid(stats, minutes);
  const total = (field: 'messages' | 'hits') => samples.reduce((sum, sample) => sum + sample[field], 0);
  const rate = (field: 'messages' | 'hits') => of((sample) => (sample[field] * 1000) / stepMs);
  // A step with no message has no latency, which is not a latency of zero.
  const latency = (field: 'latencyP50Ms' | 'latencyP99Ms') => of((sample) => (sample.messages ? sample[field] : null));
  const lastBusy = samples.findLast((sample) => sample.messages > 0);

  return (
    <div class="charts">
      <Chart
        title={words.messages}
        figure={format.number(total('messages'))}
        caption={words.inRange}
        times={times}
        series={[{ label: words.perSecond, color: '--accent', points: rate('messages') }]}
        write={format.compact}
      />
      <Chart
        title={words.hits}
        figure={format.number(total('hits'))}
        caption={words.ofAll(format.percent(total('hits') / (total('messages') || 1)))}
        times={times}
        series={[{ label: words.perSecond, color: '--warn', points: rate('hits') }]}
        write={format.compact}
      />
      <Chart
        title={words.latency}
        figure={lastBusy ? format.milliseconds(lastBusy.latencyP99Ms) : '–'}
        caption={words.latestP99}
        times={times}
        series={[
          { label: words.p99, color: '--info', points: latency('latencyP99Ms') },
          { label: words.median, color: '--accent', points: latency('latencyP50Ms') },
        ]}
        write={format.milliseconds}
      />
      <Chart
        title={words.queueAge}
        figure={latest.queueWaiting > 0 ? format.duration(latest.queueAgeMs) : '–'}
        caption={words.waiting(format.number(latest.queueWaiting))}
        times={times}
        series={[{ label: words.oldest, color: '--held', points: of((sample) => sample.queueAgeMs) }]}
        write={format.duration}
        steps={AGE_STEPS_MS}
      />
    </div>
  );
}
