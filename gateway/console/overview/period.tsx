import type { ComponentChildren } from 'preact';
import type { Figures } from '../../../shared/queue/api.ts';
import { useResource } from '../api/resource.ts';
import { DECISIONS } from '../decisions/decision-buttons.tsx';
import { useDecisionWords } from '../decisions/words.ts';
import { useFormat } from '../language/format.ts';
import { linkTo } from '../state/route.ts';
import { RoomName } from '../ui/rooms.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { Chart } from './chart.tsx';
import { useWords } from './words.ts';

/** Cases are counted in whole numbers, so the axis has no fractions. */
const WHOLE_STEPS = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000].flatMap((power) => [power, 2 * power, 5 * power]);

type Work = Figures['moderators'][number];

/** Shows a day or a week of review: how many cases came, where from, and who decided them how fast. */
export function Period({ period }: { period: 'day' | 'week' }) {
  const words = useWords();
  const format = useFormat();
  const resource = useResource<Figures>('figures', { period }, 30_000);

  const content = ({ hours, rooms, senders, terms, timeToDecision, moderators }: Figures) => {
    const total = (field: 'opened' | 'decided') => format.number(hours.reduce((sum, hour) => sum + hour[field], 0));
    return (
      <>
        <Chart
          key={period}
          title={words.casesByHour}
          figure={total('opened')}
          caption={words.openedAndDecided(total('decided'))}
          times={hours.map(({ at }) => at)}
          series={[
            { label: words.opened, color: '--warn', points: hours.map(({ opened }) => opened) },
            { label: words.decided, color: '--accent', points: hours.map(({ decided }) => decided) },
          ]}
          write={format.compact}
          steps={WHOLE_STEPS}
        />
        <div class="rankings">
          <Ranking
            title={words.topRooms}
            rows={rooms}
            name={({ room }) => (
              <a href={linkTo(['review', 'waiting'], { room })}>
                <RoomName room={room} />
              </a>
            )}
          />
          <Ranking
            title={words.topSenders}
            rows={senders}
            name={({ user }) => (
              <a href={linkTo(['review', 'waiting'], { user })}>
                <Text>{user}</Text>
              </a>
            )}
          />
          <Ranking title={words.topTerms} rows={terms} name={({ term }) => <Text>{term}</Text>} />
        </div>
        <Moderators rows={moderators} time={timeToDecision} />
      </>
    );
  };
  return <Loaded from={resource}>{content}</Loaded>;
}

interface RankingProps<Row> {
  title: string;
  rows: Row[];
  name(row: Row): ComponentChildren;
}

function Ranking<Row extends { cases: number }>({ title, rows, name }: RankingProps<Row>) {
  const words = useWords();
  const format = useFormat();
  return (
    <section class="card padded ranking" aria-label={title}>
      <h2>{title}</h2>
      {rows.length === 0 && <p class="muted">{words.noCases}</p>}
      <ol>
        {rows.map((row, index) => (
          <li key={index} style={{ '--share': `${(100 * row.cases) / rows[0].cases}%` }}>
            <span class="grow">{name(row)}</span> <b>{format.number(row.cases)}</b>
          </li>
        ))}
      </ol>
    </section>
  );
}

function Moderators({ rows, time }: { rows: Work[]; time: Figures['timeToDecision'] }) {
  const words = useWords();
  const format = useFormat();
  const labels = { ...useDecisionWords().decided, undone: words.undone };
  const columns: Column<Work>[] = [
    { title: words.moderator, kind: 'main', cell: ({ by }) => <Text>{by}</Text> },
    ...[...DECISIONS, 'undone' as const].map(
      (field): Column<Work> => ({
        title: labels[field],
        kind: 'number',
        labelled: true,
        cell: (work) => format.number(work[field]),
      }),
    ),
  ];
  return (
    <section class="card">
      <header class="padded chart">
        <h2>{words.timeToDecision}</h2>
        <p class="figure">
          <b>{time ? format.duration(time.medianMs) : '–'}</b>{' '}
          <span class="muted">{time ? words.medianAndMost(format.duration(time.p90Ms)) : words.noDecisions}</span>
        </p>
      </header>
      {rows.length > 0 && <Table label={words.work} columns={columns} rows={rows} keyOf={({ by }) => by} />}
    </section>
  );
}
