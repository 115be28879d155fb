import type { SenderRecord } from '../../../shared/queue/api.ts';
import { useFormat } from '../language/format.ts';
import { linkTo } from '../state/route.ts';
import { Badge } from '../ui/badges.tsx';
import { Excerpt, Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { CaseStatus } from './case-status.tsx';
import { DECISIONS } from './decision-buttons.tsx';
import { useWords } from './words.ts';

const SHOWN_CASES = 5;

export function SenderCard({ record }: { record: SenderRecord | null }) {
  const words = useWords();
  return (
    <section class="card padded stack sender" aria-label={words.sender}>
      <h2>{words.sender}</h2>
      {record ? <SenderDetails {...record} /> : <p class="muted">{words.noSender}</p>}
    </section>
  );
}

function SenderDetails({ user, counts, cases, sanctions }: SenderRecord) {
  const words = useWords();
  const format = useFormat();
  const tallies = [
    { label: words.open, count: counts.open, href: linkTo(['review', 'waiting'], { user }) },
    ...DECISIONS.map((decision) => ({
      label: words.decided[decision],
      count: counts[decision],
      href: linkTo(['review', 'decided'], { user, decision }),
    })),
  ];

  return (
    <>
      <p class="name">
        <Text>{user}</Text>
      </p>
      {sanctions.map(({ kind, until }) => (
        <p key={kind} class="row small">
          <Badge tone="bad">{words.inForce[kind]}</Badge>
          <span class="muted">
            {words.ends} <Time at={until} />
          </span>
        </p>
      ))}
      <div class="tallies">
        {tallies.map(({ label, count, href }) => (
          <a key={href} href={href} class={count === 0 ? 'zero' : undefined}>
            <b>{format.compact(count)}</b> {label}
          </a>
        ))}
      </div>
      {cases.length === 0 ? (
        <p class="muted">{words.firstCase}</p>
      ) : (
        <ul class="earlier" aria-label={words.otherCases}>
          {cases.slice(0, SHOWN_CASES).map((other) => (
            <li key={other.id}>
              <a class="clamp" href={linkTo(['review', 'case', other.id])}>
                <Excerpt marks={other.hits}>{other.text}</Excerpt>
              </a>
              <span class="row spread muted small">
                <CaseStatus subject={other} /> <Time at={other.at} />
              </span>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
