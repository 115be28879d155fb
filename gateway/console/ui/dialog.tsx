import { X } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAction } from '../api/action.ts';
import { FaultNotice } from './states.tsx';
import { useCommonWords } from './words.ts';

interface DialogProps {
  title: ComponentChildren;
  wide?: boolean;
  /** Describes the main button. If `run` throws, the dialog shows the error and keeps what was typed. */
  submit?: { label: string; danger?: boolean; disabled?: boolean; focused?: boolean; run(form: FormData): unknown };
  /** This is drawn at the start of the row of buttons. */
  aside?: ComponentChildren;
  /** Names the current step of a dialog that has several. An error is cleared when the step changes. */
  step?: string;
  onClose(): void;
  children: ComponentChildren;
}

/**
 * Shows a modal form for as long as it is rendered. The browser keeps the focus inside it, and restores the focus
 * afterwards.
 */
export function Dialog({ title, wide, submit, aside, step, onClose, children }: DialogProps) {
  const words = useCommonWords();
  const titleId = useId();
  const element = useRef<HTMLDialogElement>(null);
  const { run, busy, fault, reset } = useAction();
  useLayoutEffect(reset, [step]);

  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);

  // Closing a file picker also fires `cancel`, and that event bubbles up to the dialog.
  const onCancel = (event: Event) => event.target === element.current && onClose();

  return (
    <dialog ref={element} class={wide ? 'wide' : undefined} aria-labelledby={titleId} onCancel={onCancel}>
      <form
        // A key that is held down would otherwise answer a question that nobody has read.
        onKeyDown={(event) => event.repeat && event.key === 'Enter' && event.preventDefault()}
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          if (!submit?.disabled) run(async () => submit?.run(form));
        }}
      >
        <h2 id={titleId}>{title}</h2>
        <div class="body stack">{children}</div>
        <FaultNotice fault={fault} />
        {submit && (
          <footer class="row">
            <span class="grow">{aside}</span>
            <button type="button" onClick={onClose}>
              {words.cancel}
            </button>
            <button
              type="submit"
              class={submit.danger ? 'danger' : 'primary'}
              aria-disabled={submit.disabled || busy}
              aria-busy={busy}
              autofocus={submit.focused}
            >
              {submit.label}
            </button>
          </footer>
        )}
        <button type="button" class="quiet icon close" aria-label={words.close} onClick={onClose}>
          <X />
        </button>
      </form>
    </dialog>
  );
}
