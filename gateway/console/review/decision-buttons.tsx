import { Check, Eye, type LucideIcon, ThumbsUp, Trash2 } from 'lucide-preact';
import type { RuleAction } from '../../../shared/filter/result.ts';
import type { Decision } from '../../../shared/queue/api.ts';
import { Key } from '../ui/keys.tsx';
import { useWords } from './words.ts';

export const DECISIONS = ['confirm', 'dismiss', 'remove'] as const satisfies Decision[];
export const DECISION_KEYS = { confirm: 'c', dismiss: 'd', remove: 'r' } as const;

/** Describes one decision that a moderator can make. */
export interface DecisionChoice {
  decision: Decision;
  label: string;
  /** Says what will happen to the message. */
  effect: string;
  icon: LucideIcon;
  /** Is set if the decision shows a room some text that was kept from it. */
  publishes?: boolean;
}

/**
 * Lists the decisions for a message with this verdict, or for several messages. A held or blocked message is in no
 * room, so confirming it and removing it do the same, and only Remove is offered.
 */
export function useDecisionChoices(action: RuleAction | 'several'): DecisionChoice[] {
  const words = useWords();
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
  const words = useWords();
  return (
    <div class="decisions">
      {choices.map(({ decision, label, effect, icon: Icon, publishes }) => {
        const barred = decision === 'dismiss' && sanctioned;
        return (
          <button
            key={decision}
            type="button"
            class={barred ? `${decision} barred` : decision}
            data-publishes={publishes}
            aria-disabled={waiting || barred}
            aria-keyshortcuts={keys ? DECISION_KEYS[decision] : undefined}
            onClick={() => onDecide(decision)}
          >
            <Icon />
            <span>
              {label} <small>{barred ? words.notWithSanction : effect}</small>
            </span>
            {keys && <Key name={DECISION_KEYS[decision]} />}
          </button>
        );
      })}
    </div>
  );
}
