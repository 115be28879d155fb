import { Coffee, Ellipsis, type LucideIcon, SkipForward } from 'lucide-preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Decision } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { type QuickSanction, QuickSanctionSelect, sanctionAfter } from '../sanctions/quick-sanction.tsx';
import { useSanctionWords } from '../sanctions/words.ts';
import { Input, Select } from '../ui/fields.tsx';
import { Key, useKeys } from '../ui/keys.tsx';
import { toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import type { Claimer } from './claimer.ts';
import { DecisionButtons, type DecisionTarget, decisionKeys, useDecisionChoices } from './decision-buttons.tsx';
import { useDecisionWords } from './words.ts';

/** Decisions are ignored for this long after a case appears, so that a double tap cannot decide a case unread. */
const DOUBLE_TAP_MS = 300;

export type Scope = 'case' | 'user' | 'text';

/** The moderator sets these before pressing a decision. */
export interface DecisionOptions {
  note: string | undefined;
  sanction: QuickSanction;
  scope: Scope;
}

/** The note stays with the team. A sanction's reason is shown to its user, so the note is not copied into it. */
export const bodyOf = (decision: Decision, { note, sanction }: DecisionOptions) => ({ decision, note, sanction });

/** Describes a small button below the decisions. */
export interface Tool {
  key: string;
  label: string;
  icon: LucideIcon;
  run(options: DecisionOptions): void;
}

interface DecisionBarProps {
  claimer: Pick<Claimer<never>, 'skip' | 'pause'>;
  /** The options are cleared when this changes. */
  lease: string;
  target: DecisionTarget;
  canSanction: boolean;
  /** Lists the choices of "Apply to", if there are any. */
  scopes?: Scope[];
  tools: Tool[];
  onDecide(decision: Decision, options: DecisionOptions): unknown;
}

const BLANK = { note: '', sanction: undefined as QuickSanction, scope: 'case' as Scope, ready: false };

/**
 * Shows the decisions and their options. It stays mounted between cases, so that the focus stays on the button just
 * pressed.
 */
export function DecisionBar({ claimer, lease, target, canSanction, scopes, onDecide, ...props }: DecisionBarProps) {
  const words = useDecisionWords();
  const common = useCommonWords();
  const sanctionWords = useSanctionWords();
  const { run, busy } = useAction(toastFault);
  const fresh = { ...BLANK, lease };
  const [draft, setDraft] = useState(fresh);
  const [expanded, setExpanded] = useState(false);
  const fields = useRef<HTMLDivElement>(null);

  const { note, sanction, scope, ready } = draft.lease === lease ? draft : fresh;
  const edit = (change: Partial<typeof BLANK>) =>
    setDraft((last) => ({ ...(last.lease === lease ? last : fresh), ...change }));

  useEffect(() => {
    const timer = setTimeout(() => edit({ ready: true }), DOUBLE_TAP_MS);
    return () => clearTimeout(timer);
  }, [lease]);
  useLayoutEffect(() => void window.scrollTo(0, 0), [lease]);

  const waiting = busy || !ready;
  const options = { note: note.trim() || undefined, sanction, scope };
  const choices = useDecisionChoices(scope === 'case' ? target : 'several');
  const decide = (decision: Decision) => {
    if (!waiting && !(decision === 'dismiss' && sanction)) run(async () => onDecide(decision, options));
  };
  const reveal = (change: Partial<typeof BLANK>) => {
    setExpanded(true);
    edit(change);
  };
  const tools: Tool[] = [
    { key: 's', label: words.skip, icon: SkipForward, run: () => run(() => claimer.skip()) },
    ...props.tools.map((tool) => ({ ...tool, run: () => waiting || tool.run(options) })),
    { key: 'b', label: words.pause, icon: Coffee, run: () => claimer.pause() },
  ];

  useKeys({
    ...decisionKeys(choices, decide),
    ...Object.fromEntries(tools.map((tool) => [tool.key, () => tool.run(options)])),
    m: canSanction ? () => reveal({ sanction: sanctionAfter(sanction) }) : undefined,
    a: scopes && (() => reveal({ scope: scopes[(scopes.indexOf(scope) + 1) % scopes.length] })),
    n: () => {
      // On a phone the field is hidden until now, and cannot take the focus before the next redraw.
      fields.current?.classList.add('expanded');
      setExpanded(true);
      fields.current?.querySelector('input')?.focus();
    },
  });

  return (
    <section class="decision-bar" aria-label={words.decision}>
      <div ref={fields} class={expanded ? 'options expanded' : 'options'}>
        <Input
          label={words.note}
          shortcut={<Key name="n" />}
          placeholder={common.optional}
          maxLength={2000}
          value={note}
          onInput={(event) => edit({ note: event.currentTarget.value })}
          onKeyDown={(event) => {
            if (!event.isComposing && ['Enter', 'Escape'].includes(event.key)) event.currentTarget.blur();
          }}
        />
        {canSanction && (
          <QuickSanctionSelect
            label={sanctionWords.sanction}
            shortcut={<Key name="m" />}
            value={sanction}
            onChange={(chosen) => edit({ sanction: chosen })}
          />
        )}
        {scopes && (
          <Select
            label={words.applyTo}
            shortcut={<Key name="a" />}
            class={scope === 'case' ? undefined : 'set'}
            choices={scopes.map((each) => [each, words.scopes[each]])}
            value={scope}
            onChange={(event) => edit({ scope: scopes[event.currentTarget.selectedIndex] })}
          />
        )}
      </div>

      <DecisionButtons choices={choices} waiting={waiting} sanctioned={sanction !== undefined} keys onDecide={decide} />

      <div class="row minor">
        {tools.map((tool) => (
          <button
            key={tool.key}
            type="button"
            class="quiet"
            aria-keyshortcuts={tool.key}
            onClick={() => tool.run(options)}
          >
            <tool.icon /> {tool.label} <Key name={tool.key} />
          </button>
        ))}
        <button type="button" class="quiet expand" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
          <Ellipsis /> {words.options}
        </button>
      </div>
    </section>
  );
}
