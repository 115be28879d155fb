import { Check, Eye, Gavel, type LucideIcon, ThumbsUp, Trash2 } from 'lucide-preact';
import type { RuleAction } from '../../../shared/filter/result.ts';
import type { Case, Decision } from '../../../shared/queue/api.ts';
import { caseKindOf } from '../../review/cases/kinds.ts';
import { Badge } from '../ui/badges.tsx';
import { Key } from '../ui/keys.tsx';
import { useDecisionWords } from './words.ts';

export const DECISIONS = ['confirm', 'dismiss', 'remove'] as const satisfies Decision[];
const DECISION_KEYS = { confirm: 'c', dismiss: 'd', remove: 'r' } as const;

const TONES = { confirm: 'warn', dismiss: 'good', remove: 'bad' } as const;

/** A decision is about a message with this verdict, about several messages, or about an appeal. */
export type DecisionTarget = RuleAction | 'several' | 'appeal';

export const targetOf = ({ kind, action }: Pick<Case, 'kind' | 'action'>): DecisionTarget =>
  caseKindOf({ kind }).liftsSanctions ? 'appeal' : action;

/** Describes one decision that a moderator can make. */
interface DecisionChoice {
  decision: Decision;
  label: string;
  /** Says what will happen to the message. */
  effect: string;
  icon: LucideIcon;
  /** Gives the button the position, colour and key of another decision. */
  place?: Decision;
  /** Is set if the decision shows a room some text that was kept from it. */
  publishes?: boolean;
}

/**
 * Lists the decisions on offer. A held or blocked message is in no room, so confirming it and removing it do the same,
 * and only Remove is offered.
 */
export function useDecisionChoices(action: DecisionTarget): DecisionChoice[] {
  const words = useDecisionWords();
  if (action === 'appeal') {
    return [
      { decision: 'dismiss', ...words.appeal.dismiss, icon: ThumbsUp },
      { decision: 'confirm', ...words.appeal.confirm, icon: Gavel, place: 'remove' },
    ];
  }
  const publishes = action !== 'flag' && action !== 'block';
  const dismiss: DecisionChoice = {
    decision: 'dismiss',
    label: publishes ? words.dismissAndPublish : words.decisions.dismiss,
    effect: words.effects.dismiss[action],
    icon: publishes ? Eye : ThumbsUp,
    publishes,
  };
  const remove: DecisionChoice = {
    decision: 'remove',
    label: words.decisions.remove,
    effect: words.effects.remove[action],
    icon: Trash2,
  };
  if (action === 'hold' || action === 'block') return [dismiss, remove];
  const effect = words.effects.confirm[action];
  return [{ decision: 'confirm', label: words.decisions.confirm, effect, icon: Check }, dismiss, remove];
}

/** Binds the three keys. Where Confirm and Remove would do the same, both keys press the one that is offered. */
export function decisionKeys(choices: DecisionChoice[], decide: (decision: Decision) => void) {
  const offered = (decision: Decision, otherwise: Decision) =>
    choices.some((choice) => choice.decision === decision) ? decision : otherwise;
  return {
    [DECISION_KEYS.confirm]: () => decide(offered('confirm', 'remove')),
    [DECISION_KEYS.dismiss]: () => decide('dismiss'),
    [DECISION_KEYS.remove]: () => decide(offered('remove', 'confirm')),
  };
}

export function DecisionBadge({ decision }: { decision: Decision }) {
  return <Badge tone={TONES[decision]}>{useDecisionWords().decided[decision]}</Badge>;
}

interface DecisionButtonsProps {
  choices: DecisionChoice[];
  waiting: boolean;
  /** Disables Dismiss, because a sender must not be sanctioned for an innocent message. */
  sanctioned?: boolean;
  keys?: boolean;
  onDecide(decision: Decision): void;
}

/** Shows the decisions. Each keeps its place when another is not offered, so that a habitual click stays right. */
export function DecisionButtons({ choices, waiting, sanctioned, keys, onDecide }: DecisionButtonsProps) {
  const words = useDecisionWords();
  return (
    <div class="decisions">
      {choices.map(({ decision, label, effect, icon: Icon, publishes, place = decision }) => {
        const barred = decision === 'dismiss' && sanctioned;
        return (
          <button
            key={decision}
            type="button"
            class={barred ? `${place} barred` : place}
            data-publishes={publishes}
            aria-disabled={waiting || barred}
            aria-keyshortcuts={keys ? DECISION_KEYS[place] : undefined}
            onClick={() => onDecide(decision)}
          >
            <Icon />
            <span>
              {label} <small>{barred ? words.notWithSanction : effect}</small>
            </span>
            {keys && <Key name={DECISION_KEYS[place]} />}
          </button>
        );
      })}
    </div>
  );
}
