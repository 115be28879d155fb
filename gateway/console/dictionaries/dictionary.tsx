import { Download, Trash2, Upload } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { DictionarySummary, Written } from '../../../shared/dictionary/api.ts';
import { download, request } from '../api/request.ts';
import { go, linkTo } from '../state/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { fieldValue, Select } from '../ui/fields.tsx';
import { Tabs } from '../ui/navigation.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { toast } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { reportRollout } from './change-dialog.tsx';
import { pathOf } from './draft.ts';
import { UploadDialog } from './forms.tsx';
import { HistoryView } from './history.tsx';
import { Rules } from './rules.tsx';
import { useWords } from './words.ts';

export const DICTIONARY_TABS = ['rules', 'allow', 'history'] as const;

interface DictionaryProps {
  summary: DictionarySummary;
  tab: (typeof DICTIONARY_TABS)[number];
  find?: string;
}

export function DictionaryView({ summary, tab, find }: DictionaryProps) {
  const words = useWords();
  const common = useCommonWords();
  const [dialog, setDialog] = useState<'upload' | 'export' | 'delete'>();
  const { name, description, revision, by, at } = summary;
  const close = () => setDialog(undefined);
  const tabs = DICTIONARY_TABS.map((each) => ({
    label: words.tabs[each],
    href: linkTo(['dictionaries', each, name]),
    current: each === tab,
    count: each === 'history' ? undefined : summary[each],
  }));

  return (
    <section class="card dictionary">
      <header class="row padded">
        <div class="grow">
          <h2>
            <Text>{name}</Text>
          </h2>
          <p class="muted small">
            {common.revision(revision)} · <Text>{by}</Text> · <Time at={at} />
          </p>
        </div>
        <div class="row">
          <button type="button" onClick={() => setDialog('upload')}>
            <Upload /> {words.upload}
          </button>
          <button type="button" onClick={() => setDialog('export')}>
            <Download /> {common.export}
          </button>
          <button
            type="button"
            class="icon"
            title={words.deleteTitle}
            aria-label={words.deleteTitle}
            onClick={() => setDialog('delete')}
          >
            <Trash2 />
          </button>
        </div>
        {description && (
          <p class="description muted">
            <Text>{description}</Text>
          </p>
        )}
      </header>
      <Tabs label={`${common.dictionary}: ${name}`} tabs={tabs} />
      {tab === 'history' ? (
        <HistoryView name={name} />
      ) : (
        <Rules key={`${tab} ${find}`} name={name} list={tab} find={find} />
      )}

      {dialog === 'upload' && <UploadDialog name={name} onClose={close} />}
      {dialog === 'export' && <ExportDialog name={name} onClose={close} />}
      {dialog === 'delete' && <DeleteDialog name={name} onClose={close} />}
    </section>
  );
}

function ExportDialog({ name, onClose }: { name: string; onClose(): void }) {
  const words = useWords();
  const common = useCommonWords();
  const run = async (form: FormData) => {
    const format = fieldValue(form, 'format');
    const headers = await download(pathOf(name), { format }, `${name}.${format}`);
    onClose();
    const leftOut = headers.get('hushgate-warning');
    if (leftOut) toast(<Text>{leftOut}</Text>, 'bad');
  };
  return (
    <Dialog title={common.export} submit={{ label: common.export, run }} onClose={onClose}>
      <Select label={words.exportAs} name="format" choices={Object.entries(words.formats)} />
    </Dialog>
  );
}

function DeleteDialog({ name, onClose }: { name: string; onClose(): void }) {
  const words = useWords();
  const run = async () => {
    const written = await request<Written>('DELETE', pathOf(name), { query: { wait: true } });
    onClose();
    go(linkTo(['dictionaries', 'history', name]));
    reportRollout(written);
  };
  return (
    <Dialog title={words.deleteTitle} submit={{ label: words.delete, danger: true, run }} onClose={onClose}>
      <p class="quote">
        <Text>{name}</Text>
      </p>
      <p>{words.deleteWarning}</p>
    </Dialog>
  );
}

/** Shows the history of a deleted dictionary, from which it can be restored. */
export function DeletedView({ name }: { name: string }) {
  const words = useWords();
  return (
    <section class="card dictionary">
      <header class="padded">
        <h2>
          <Text>{name}</Text>
        </h2>
        <p class="muted">{words.gone}</p>
      </header>
      <HistoryView name={name} />
    </section>
  );
}
