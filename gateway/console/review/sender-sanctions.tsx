import type { Sanction, SenderRecord } from '../../../shared/queue/api.ts';
import { useFormat } from '../language/format.ts';
import { useSanctionLabel } from '../sanctions/quick-sanction.tsx';
import { useSanctionWords } from '../sanctions/words.ts';
import { Badge } from '../ui/badges.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useWords } from './words.ts';

const SHOWN_PAST = 5;
/** The bar of points turns red at this share of the next step. */
const NEAR_STEP = 0.75;

export function SanctionsInForce({ sanctions }: { sanctions: Sanction[] }) {
  const words = useSanctionWords();
  return (
    <>
      {sanctions.map(({ kind, until, by, reason }) => (
        <div key={kind} class="small">
          <p class="row">
            <Badge tone="bad">{words.inForce[kind]}</Badge>
            <span class="muted">
              {words.ends} <Time at={until} />
            </span>
          </p>
          <p class="muted clamp">
            <Text>{by}</Text>
            {reason && ': '}
            {reason && <Text>{reason}</Text>}
          </p>
        </div>
      ))}
    </>
  );
}

/** Shows a sender's points, and how near they are to the next step of the ladder. */
export function Strikes({ points, next }: NonNullable<SenderRecord['strikes']>) {
  const words = useWords();
  const format = useFormat();
  const labelOf = useSanctionLabel();
  return (
    <div class="strikes small">
      <p class="row spread">
        {words.strikes} <b>{format.number(Math.round(points * 10) / 10)}</b>
      </p>
      {next && (
        <meter
          aria-label={words.strikes}
          value={points}
          max={next.points}
          low={next.points / 2}
          optimum={0}
          high={NEAR_STEP * next.points}
        />
      )}
      {next && <p class="muted">{words.nextStep(format.number(next.points), labelOf(next.sanction, next.forMs))}</p>}
    </div>
  );
}

export function PastSanctions({ sanctions }: { sanctions: NonNullable<SenderRecord['pastSanctions']> }) {
  const words = useWords();
  const labelOf = useSanctionLabel();
  if (sanctions.length === 0) return null;
  return (
    <div class="small">
      <h3>{words.pastSanctions}</h3>
      <ul>
        {sanctions.slice(0, SHOWN_PAST).map(({ kind, at, until, liftedAt }) => (
          <li key={`${kind} ${at}`} class="row spread">
            <span>
              {labelOf(kind, until - at)} {liftedAt && <span class="muted">({words.lifted})</span>}
            </span>
            <span class="muted">
              <Time at={at} />
            </span>
          </li>
        ))}
      </ul>
    </div>
  );
}
