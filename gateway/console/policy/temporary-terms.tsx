import { Timer } from 'lucide-preact';
import { useState } from 'preact/hooks';
import { RULE_ACTIONS } from '../../../shared/filter/result.ts';
import type { TemporaryTerm, TemporaryTermList, TermPreview } from '../../../shared/queue/api.ts';
import { request } from '../api/request.ts';
import { type Resource, refresh, useLoaded, useResource } from '../api/resource.ts';
import { DAY, HOUR, MINUTE } from '../language/units.ts';
import { useDebounced } from '../state/debounced.ts';
import { pathSegment } from '../state/route.ts';
import { ActionBadge } from '../ui/badges.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { DurationSelect, Input, Select } from '../ui/fields.tsx';
import { FaultNotice, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Excerpt, Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { toast } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { EndButton } from './end-button.tsx';
import { useMeasureWords } from './measure-words.ts';

const LENGTHS = [15 * MINUTE, HOUR, 6 * HOUR, DAY];

export function TemporaryTerms() {
  const words = useMeasureWords();
  const common = useCommonWords();
  const resource = useResource<TemporaryTermList>('temporary-terms', {}, 5000);
  const [adding, setAdding] = useState(false);

  const columns: Column<TemporaryTerm>[] = [
    {
      title: common.term,
      kind: 'main',
      cell: ({ term, rooms }) => (
        <>
          <code>
            <Text>{term}</Text>
          </code>{' '}
          {rooms && (
            <small>
              <Text>{rooms.map((glob) => `#${glob}`).join(', ')}</Text>
            </small>
          )}
        </>
      ),
    },
    { title: common.action, cell: ({ action }) => <ActionBadge action={action} /> },
    { title: words.ends, labelled: true, cell: ({ expires }) => <Time at={expires} /> },
    {
      title: words.end,
      kind: 'buttons',
      cell: ({ term }) => <EndButton name={term} path={`temporary-terms/${pathSegment(term)}`} />,
    },
  ];

  return (
    <section class="card">
      <header class="padded row spread">
        <h2>{words.terms}</h2>
        <button type="button" onClick={() => setAdding(true)}>
          <Timer /> {words.addTerm}
        </button>
      </header>
      <Loaded from={resource}>
        {({ terms }) =>
          terms.length === 0 ? (
            <p class="none muted">{words.noTerms}</p>
          ) : (
            <Table
              label={words.terms}
              columns={columns}
              rows={terms}
              keyOf={({ term, rooms }) => JSON.stringify([term, rooms])}
            />
          )
        }
      </Loaded>
      {adding && <TemporaryTermDialog onClose={() => setAdding(false)} />}
    </section>
  );
}

/** Adds a term that expires. It is tried on recent messages as it is typed, and cannot be added before that is shown. */
export function TemporaryTermDialog({ example, onClose }: { example?: string; onClose(): void }) {
  const words = useMeasureWords();
  const common = useCommonWords();
  const [typed, setTyped] = useState('');
  const term = useDebounced(typed).trim();
  const preview = useLoaded(term, async (signal) =>
    term ? request<TermPreview>('POST', 'temporary-terms/preview', { body: { term }, signal }) : undefined,
  );

  const run = async (form: FormData) => {
    await request('POST', 'temporary-terms', {
      body: { term, action: form.get('action'), duration: Number(form.get('length')) },
    });
    onClose();
    toast(words.added);
    refresh();
  };

  return (
    <Dialog
      title={words.addTerm}
      submit={{ label: words.add, disabled: !preview.data || term !== typed.trim(), run }}
      onClose={onClose}
    >
      {example && (
        <p class="quote">
          <Text>{example}</Text>
        </p>
      )}
      <Input
        label={common.term}
        hint={words.termHint}
        maxLength={200}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        required
        autofocus
      />
      <div class="columns">
        <Select
          label={common.action}
          name="action"
          initial="hold"
          choices={RULE_ACTIONS.map((each) => [each, common.actions[each]])}
        />
        <DurationSelect label={words.length} name="length" lengths={LENGTHS} initial={HOUR} />
      </div>
      <TermEffects {...preview} />
    </Dialog>
  );
}

function TermEffects({ data, fault }: Resource<TermPreview | undefined>) {
  const words = useMeasureWords();
  return (
    <div aria-live="polite">
      <FaultNotice fault={fault} />
      {data && (
        <>
          <h3>{words.hits(data.hit, data.messages, data.users)}</h3>
          {data.examples.length > 1 && <small>{words.rarestFirst}</small>}
          <ul class="examples">
            {data.examples.map(({ text, count }) => (
              <li key={text}>
                <span class="grow">
                  <Excerpt>{text}</Excerpt>
                </span>
                <small>×{count}</small>
              </li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}
