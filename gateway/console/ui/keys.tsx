import { useLayoutEffect } from 'preact/hooks';
import { useAtom } from '../state/atom.ts';
import { shortcuts } from '../state/preferences.ts';

/** On a keyboard with another alphabet, a key counts as the Latin letter in its place. */
function nameOf({ key, code }: KeyboardEvent): string {
  return /^[ -~]$/.test(key) ? key.toLowerCase() : code.replace('Key', '').toLowerCase();
}

/** Single-key shortcuts. They sleep while the reader types or a dialog is open, and a key held down counts once. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      if (shortcuts.value === 'off' || event.repeat || event.isComposing) return;
      if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
      if (event.target instanceof Element && event.target.matches('input, textarea')) return;
      const action = actions[nameOf(event)];
      if (!action) return;
      event.preventDefault();
      action();
    };
    window.addEventListener('keydown', onKey);
    return () => window.removeEventListener('keydown', onKey);
  });
}

/** The reminder on a control that a key works. */
export function Key({ name }: { name: string }) {
  if (useAtom(shortcuts) === 'off') return null;
  return (
    <span class="key" aria-hidden="true">
      {name.toUpperCase()}
    </span>
  );
}
