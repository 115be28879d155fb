import { useLayoutEffect } from 'preact/hooks';
import { shortcuts } from '../state/preferences.ts';

const TYPED_IN = 'input:not([type="checkbox"]), textarea';

/** On a keyboard with another alphabet, a key counts as the Latin letter in its place. */
function nameOf({ key, code }: KeyboardEvent): string {
  return /^([ -~]|Enter)$/.test(key) ? key.toLowerCase() : code.replace('Key', '').toLowerCase();
}

/**
 * Binds single-key shortcuts. They are off while a person types or a dialog is open, and a key that is held down counts
 * once.
 */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      if (shortcuts.value === 'off' || event.repeat || event.isComposing || event.defaultPrevented) return;
      if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
      if (event.target instanceof Element && event.target.matches(TYPED_IN)) return;
      // Enter keeps its usual meaning on a control.
      if (event.key === 'Enter' && !document.activeElement?.matches('body, main')) return;
      const action = actions[nameOf(event)];
      if (!action) return;
      event.preventDefault();
      action();
    };
    window.addEventListener('keydown', onKey);
    return () => window.removeEventListener('keydown', onKey);
  });
}

/** Shows the shortcut key on a control. */
export function Key({ name }: { name: string }) {
  if (shortcuts.value === 'off') return null;
  return (
    <span class="key" aria-hidden="true">
      {name.toUpperCase()}
    </span>
  );
}
