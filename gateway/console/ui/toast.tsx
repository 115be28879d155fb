import { signal } from '@preact/signals';
import { CircleAlert, CircleCheck, Undo2, X } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Fault } from '../api/request.ts';
import { Key } from './keys.tsx';
import { FaultText } from './states.tsx';
import { useCommonWords } from './words.ts';

const SUCCESS_MS = 5000;
const UNDOABLE_MS = 15_000;

interface Toast {
  content: ComponentChildren;
  tone: 'good' | 'bad';
  undo?: () => void;
}

const current = signal<Toast | undefined>(undefined);

/**
 * Shows a short message, with an Undo button if `undo` is given. A success disappears by itself, and an error stays
 * until it is closed or replaced.
 */
export function toast(content: ComponentChildren, tone: Toast['tone'] = 'good', undo?: () => void): void {
  current.value = { content, tone, undo };
}

/** Undoes what the message on the screen reports. Returns false if there is no such message. */
export function undoShown(): boolean {
  const undo = current.value?.undo;
  if (!undo) return false;
  clear();
  undo();
  return true;
}

export const toastFault = (fault: Fault): void => toast(<FaultText fault={fault} />, 'bad');

function clear() {
  current.value = undefined;
}

export function Toasts() {
  const words = useCommonWords();
  const shown = current.value;
  useEffect(() => clear, []);
  useEffect(() => {
    const timer = shown?.tone === 'good' ? setTimeout(clear, shown.undo ? UNDOABLE_MS : SUCCESS_MS) : undefined;
    return () => clearTimeout(timer);
  }, [shown]);

  return (
    <div class="toasts" role="status">
      {shown && (
        <div class="toast" data-tone={shown.tone}>
          {shown.tone === 'good' ? <CircleCheck /> : <CircleAlert />}
          <div>{shown.content}</div>
          {shown.undo && (
            <button type="button" class="undo" aria-keyshortcuts="u" onClick={undoShown}>
              <Undo2 /> {words.undo} <Key name="u" />
            </button>
          )}
          <button type="button" class="quiet icon" aria-label={words.close} onClick={clear}>
            <X />
          </button>
        </div>
      )}
    </div>
  );
}
