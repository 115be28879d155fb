import { ArrowLeft } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Preview, Written } from '../../../shared/dictionary/api.ts';
import { asFault } from '../api/request.ts';
import { type Resource, refresh } from '../api/resource.ts';
import { Dialog } from '../ui/dialog.tsx';
import { FaultNotice, Loading } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { toast } from '../ui/toast.tsx';
import { apply, type Draft, previewOf } from './draft.ts';
import { PreviewView } from './preview.tsx';
import { useWords } from './words.ts';

interface ChangeProps {
  title: string;
  /** This is the change, or a function that reads the change from the form in `children`. */
  draft: Draft | ((form: FormData) => Draft | Promise<Draft>);
  /** This is shown above the preview. */
  summary?: ComponentChildren;
  onClose(): void;
  onApplied?(written: Written): void;
  children?: ComponentChildren;
}

/** The preview takes the focus from Apply, so that a second Enter does not apply what nobody has read. */
const focus = (element: HTMLElement | null) => element?.focus();

/** Takes every change to a dictionary through three steps: describe it, preview it and apply it. */
export function ChangeDialog({ title, draft: source, summary, onClose, onApplied, children }: ChangeProps) {
  const words = useWords();
  const hasForm = typeof source === 'function';
  const [draft, setDraft] = useState(hasForm ? undefined : source);
  const preview = usePreview(draft);

  async function run(form: FormData) {
    if (!draft) return setDraft(hasForm ? await source(form) : source);
    const allow = form.has('spare') ? (preview.data?.suggestedAllow ?? []) : [];
    const written = await apply(draft, preview.data?.revision, allow);
    onClose();
    reportRollout(written);
    onApplied?.(written);
  }

  // A term can be added before its preview has loaded, but a whole dictionary cannot be replaced until then.
  const disabled = (draft?.kind === 'file' || draft?.kind === 'builtin') && !preview.data;
  const back = hasForm && draft && (
    <button type="button" class="quiet" onClick={() => setDraft(undefined)}>
      <ArrowLeft /> {words.back}
    </button>
  );

  return (
    <Dialog
      title={title}
      wide
      submit={{ label: draft ? words.apply : words.preview, disabled, run }}
      aside={back}
      step={draft ? 'preview' : 'form'}
      onClose={onClose}
    >
      <fieldset class="stack" hidden={draft !== undefined}>
        {children}
      </fieldset>
      {draft && (
        <section ref={focus} class="stack preview" aria-label={words.preview} aria-live="polite" tabIndex={-1}>
          {summary}
          {preview.data ? <PreviewView preview={preview.data} /> : !preview.fault && <Loading />}
          <FaultNotice fault={preview.fault} />
        </section>
      )}
    </Dialog>
  );
}

function usePreview(draft: Draft | undefined): Resource<Preview> {
  const [state, setState] = useState<Resource<Preview> & { draft?: Draft }>({});
  useEffect(() => {
    if (!draft) return;
    const controller = new AbortController();
    previewOf(draft, controller.signal).then(
      (data) => setState({ draft, data }),
      (error) => controller.signal.aborted || setState({ draft, fault: asFault(error) }),
    );
    return () => controller.abort();
  }, [draft]);
  return state.draft === draft ? state : {};
}

/** Reports which gateways run a change, and reloads the data on the screen. */
export function reportRollout(written: Written): void {
  toast(<Rollout {...written} />, written.live === false ? 'bad' : 'good');
  refresh();
}

function Rollout({ revision, live, gateways = 0, lagging = [], silent = [] }: Written) {
  const words = useWords();
  const late = [...lagging, ...silent].map((gateway) => gateway.url).join(', ');
  return <Text>{live === false ? words.lagging(revision, late) : words.live(revision, gateways)}</Text>;
}
