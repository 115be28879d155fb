import type { Case, Outcome } from '../../../shared/queue/api.ts';
import { caseKindOf } from '../../review/cases/kinds.ts';
import { DecisionBadge } from '../decisions/decision-buttons.tsx';
import { useDecisionWords } from '../decisions/words.ts';
import { language } from '../state/preferences.ts';
import { Badge, VerdictBadge } from '../ui/badges.tsx';
import { Text } from '../ui/text.tsx';
import { useWords } from './words.ts';

/** Shows why there is a case: the kind of case if it has one, or else the message's verdict. */
export function CaseBadge({ subject: { kind, action } }: { subject: Case }) {
  const label = caseKindOf({ kind }).label?.[language.value];
  return label ? <Badge tone="info">{label}</Badge> : <VerdictBadge action={action} />;
}

/** Shows whether a case is waiting or in review, or how it was decided. */
export function CaseStatus({ subject: { kind, state, outcome, keptUntil } }: { subject: Case }) {
  const words = useWords();
  const { appeal } = useDecisionWords();
  if (outcome && caseKindOf({ kind }).liftsSanctions)
    return <Badge>{appeal[outcome.decision === 'dismiss' ? 'dismiss' : 'confirm'].done}</Badge>;
  if (outcome) return <DecisionBadge decision={outcome.decision} />;
  return (
    <Badge>
      {
        { waiting: words.waiting, claimed: words.inReview, decided: keptUntil ? words.closedItself : words.noOutcome }[
          state
        ]
      }
    </Badge>
  );
}

export function Decider({ outcome: { by, source } }: { outcome: Outcome }) {
  const how = useWords().sources[source];
  return (
    <span>
      <Text>{by}</Text> {how && <span class="muted">({how})</span>}
    </span>
  );
}
