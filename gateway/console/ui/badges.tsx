import type { ComponentChildren } from 'preact';
import type { Action } from '../../../shared/filter/result.ts';
import { Text } from './text.tsx';
import { useCommonWords } from './words.ts';

export type Tone = 'plain' | 'good' | 'info' | 'warn' | 'held' | 'bad';

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

const ACTION_TONES: Record<Action, Tone> = { allow: 'good', flag: 'info', mask: 'warn', hold: 'held', block: 'bad' };

/** Shows what happened to a message. */
export function VerdictBadge({ action }: { action: Action }) {
  return <Badge tone={ACTION_TONES[action]}>{useCommonWords().verdicts[action]}</Badge>;
}

/** Shows the action that a rule asks for. */
export function ActionBadge({ action }: { action: Action }) {
  return <Badge tone={ACTION_TONES[action]}>{useCommonWords().actions[action]}</Badge>;
}

export function Severity({ level }: { level: number }) {
  return (
    <span class="severity" data-level={level}>
      <span aria-hidden="true">
        <i />
        <i />
        <i />
      </span>
      {useCommonWords().severities[level - 1]}
    </span>
  );
}

/** Shows a category. Operators may use any label, so only the built-in ones are translated. */
export function Category({ name }: { name: string }) {
  const { categories } = useCommonWords();
  return <Text>{(Object.hasOwn(categories, name) && categories[name]) || name}</Text>;
}
