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
  /** The change itself, or how to read it from the form in `children`. */
  draft: Draft | ((form: FormData) => Draft);
  onClose(): void;
  onApplied?(written: Written): void;
  children?: ComponentChildren;
}

/** The preview takes the focus from Apply, so that a second Enter does not apply what nobody has read. */
const focus = (element: HTMLElement | null) => element?.focus();

/** Every change to a dictionary goes this way: say what, see what it would do, apply. */
export function ChangeDialog({ title, draft: source, onClose, onApplied, children }: ChangeProps) {
  const words = useWords();
  const hasForm = typeof source === 'function';
  const [draft, setDraft] = useState(hasForm ? undefined : source);
  const preview = usePreview(draft);

  async function run(form: FormData) {
    if (!draft) return setDraft(hasForm ? source(form) : source);
    const allow = form.has('spare') ? (preview.data?.suggestedAllow ?? []) : [];
    const written = await apply(draft, preview.data?.revision, allow);
    onClose();
    announce(written);
    onApplied?.(written);
  }

  // Adding a term need not wait for its preview. Replacing a whole dictionary must.
  const disabled = draft?.kind === 'file' && !preview.data;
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

/** Says how far a change got, and redraws what it touched. */
export function announce(written: Written): void {
  toast(<Rollout {...written} />, written.live === false ? 'bad' : 'good');
  refresh();
}

function Rollout({ revision, live, gateways = 0, lagging = [], silent = [] }: Written) {
  const words = useWords();
  const late = [...lagging, ...silent].map((gateway) => gateway.url).join(', ');
  return <Text>{live === false ? words.lagging(revision, late) : words.live(revision, gateways)}</Text>;
}
