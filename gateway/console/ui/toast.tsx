import { signal } from '@preact/signals';
import { CircleAlert, CircleCheck, X } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Fault } from '../api/request.ts';
import { FaultText } from './states.tsx';
import { useCommonWords } from './words.ts';

const SUCCESS_MS = 5000;

const current = signal<{ content: ComponentChildren; tone: 'good' | 'bad' } | undefined>(undefined);

/** Shows a short message. A success disappears by itself, and an error stays until it is closed or replaced. */
export function toast(content: ComponentChildren, tone: 'good' | 'bad' = 'good'): void {
  current.value = { content, tone };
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
    const timer = shown?.tone === 'good' ? setTimeout(clear, SUCCESS_MS) : undefined;
    return () => clearTimeout(timer);
  }, [shown]);

  return (
    <div class="toasts" role="status">
      {shown && (
        <div class="toast" data-tone={shown.tone}>
          {shown.tone === 'good' ? <CircleCheck /> : <CircleAlert />}
          <div>{shown.content}</div>
          <button type="button" class="quiet icon" aria-label={words.close} onClick={clear}>
            <X />
          </button>
        </div>
      )}
    </div>
  );
}
