import type { Case, Outcome } from '../../../shared/queue/api.ts';
import { Badge } from '../ui/badges.tsx';
import { Text } from '../ui/text.tsx';
import { useWords } from './words.ts';

const TONES = { confirm: 'warn', dismiss: 'good', remove: 'bad' } as const;

/** Shows whether a case is waiting or in review, or how it was decided. */
export function CaseStatus({ subject: { state, outcome } }: { subject: Case }) {
  const words = useWords();
  if (outcome) return <Badge tone={TONES[outcome.decision]}>{words.decided[outcome.decision]}</Badge>;
  return <Badge>{{ waiting: words.waiting, claimed: words.inReview, decided: words.noOutcome }[state]}</Badge>;
}

export function Decider({ outcome: { by, source } }: { outcome: Outcome }) {
  const how = useWords().sources[source];
  return (
    <span>
      <Text>{by}</Text> {how && <span class="muted">({how})</span>}
    </span>
  );
}
