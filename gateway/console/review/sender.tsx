import type { SenderRecord } from '../../../shared/queue/api.ts';
import { useResource } from '../api/resource.ts';
import { DECISIONS } from '../decisions/decision-buttons.tsx';
import { useDecisionWords } from '../decisions/words.ts';
import { useFormat } from '../language/format.ts';
import { linkTo, pathSegment } from '../state/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/states.tsx';
import { Excerpt, Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { CaseStatus } from './case-status.tsx';
import { PastSanctions, SanctionsInForce, Strikes } from './sender-sanctions.tsx';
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

export function SenderDialog({ user, onClose }: { user: string; onClose(): void }) {
  const record = useResource<SenderRecord>(`users/${pathSegment(user)}`);
  return (
    <Dialog title={useWords().sender} onClose={onClose}>
      <div class="stack sender">
        <Loaded from={record}>{(data) => <SenderDetails {...data} />}</Loaded>
      </div>
    </Dialog>
  );
}

function SenderDetails({ user, counts, cases, sanctions, strikes, pastSanctions = [] }: SenderRecord) {
  const words = useWords();
  const format = useFormat();
  const { decided } = useDecisionWords();
  const tallies = [
    { label: words.open, count: counts.open, href: linkTo(['review', 'waiting'], { user }) },
    ...DECISIONS.map((decision) => ({
      label: decided[decision],
      count: counts[decision],
      href: linkTo(['review', 'decided'], { user, decision }),
    })),
  ];

  return (
    <>
      <p class="name">
        <Text>{user}</Text>
      </p>
      <SanctionsInForce sanctions={sanctions} />
      {strikes && <Strikes {...strikes} />}
      <div class="tallies">
        {tallies.map(({ label, count, href }) => (
          <a key={href} href={href} class={count === 0 ? 'zero' : undefined}>
            <b>{format.compact(count)}</b> {label}
          </a>
        ))}
      </div>
      <PastSanctions sanctions={pastSanctions} />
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
