import { Check, Trash2, Undo2 } from 'lucide-preact';
import type { RuleAction } from '../../../shared/filter/result.ts';
import type { Decision } from '../../../shared/queue/api.ts';
import { Key } from '../ui/keys.tsx';
import { useWords } from './words.ts';

export const DECISIONS = ['confirm', 'dismiss', 'remove'] as const satisfies Decision[];
export const DECISION_KEYS = { confirm: 'c', dismiss: 'd', remove: 'r' } as const;
const ICONS = { confirm: Check, dismiss: Undo2, remove: Trash2 };

interface DecisionButtonsProps {
  action: RuleAction;
  waiting: boolean;
  /** Disables Dismiss, because a sender must not be sanctioned for an innocent message. */
  sanctioned?: boolean;
  keys?: boolean;
  onDecide(decision: Decision): void;
}

/** Shows the decisions. Each button says what it will do to this particular message. */
export function DecisionButtons({ action, waiting, sanctioned, keys, onDecide }: DecisionButtonsProps) {
  const words = useWords();
  return (
    <div class="decisions">
      {DECISIONS.map((decision) => {
        const Icon = ICONS[decision];
        const barred = decision === 'dismiss' && sanctioned;
        return (
          <button
            key={decision}
            type="button"
            class={barred ? 'barred' : decision}
            aria-disabled={waiting || barred}
            aria-keyshortcuts={keys ? DECISION_KEYS[decision] : undefined}
            onClick={() => onDecide(decision)}
          >
            <Icon />
            <span>
              {words.decisions[decision]}{' '}
              <small>{barred ? words.notWithSanction : words.effects[decision][action]}</small>
            </span>
            {keys && <Key name={DECISION_KEYS[decision]} />}
          </button>
        );
      })}
    </div>
  );
}
