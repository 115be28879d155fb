import { X } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Case, CaseFilter, Decision } from '../../../shared/queue/api.ts';
import { type Agreed, BulkDialog } from '../decisions/bulk-dialog.tsx';
import { DecisionButtons, decisionKeys, useDecisionChoices } from '../decisions/decision-buttons.tsx';
import { submit } from '../decisions/submit.tsx';
import { useKeys } from '../ui/keys.tsx';
import type { Column } from '../ui/table.tsx';
import { excerptOf, plainText } from '../ui/text-pieces.ts';
import { FilterSummary, isFiltered } from './filters.tsx';
import { useWords } from './words.ts';

/** This is the most ids that the API takes in one decision. */
const MAX_SELECTED = 1000;

/** Holds the ids of the chosen cases, or `all` for every waiting case that fits the filter. */
type Chosen = string[] | 'all';

export interface CaseSelection {
  chosen: Chosen;
  choose(chosen: Chosen): void;
}

/** Keeps a selection across pages. It is emptied when the filter changes, so it never holds what the filter hides. */
export function useSelection(filter: CaseFilter): CaseSelection {
  const key = JSON.stringify(filter);
  const [state, setState] = useState({ key, chosen: [] as Chosen });
  if (state.key !== key) setState({ key, chosen: [] });
  return { chosen: state.key === key ? state.chosen : [], choose: (chosen) => setState({ key, chosen }) };
}

export function useSelectionColumn({ chosen, choose }: CaseSelection, page: Case[]): Column<Case> {
  const words = useWords();
  const onPage = page.map(({ id }) => id);
  const ids = chosen === 'all' ? onPage : chosen;
  const box = (label: string, covered: string[]) => {
    const checked = covered.every((id) => ids.includes(id));
    const others = ids.filter((id) => !covered.includes(id));
    const toggle = () => choose(checked ? others : [...others, ...covered].slice(0, MAX_SELECTED));
    return <input type="checkbox" class="tick" aria-label={label} checked={checked} onChange={toggle} />;
  };
  useKeys({ a: () => choose(onPage.every((id) => ids.includes(id)) ? [] : onPage) });
  return {
    title: words.select,
    kind: 'check',
    heading: box(words.selectPage, onPage),
    cell: ({ id, text }) => box(`${words.select}: ${plainText(excerptOf(text, []).text)}`, [id]),
  };
}

/** Decides the selected cases together. */
export function SelectionBar({ chosen, choose, filter }: CaseSelection & { filter: CaseFilter }) {
  const words = useWords();
  const choices = useDecisionChoices('several');
  const [decision, ask] = useState<Decision>();
  useKeys({ ...decisionKeys(choices, ask), escape: () => choose([]) });
  const selection = chosen === 'all' ? { filter } : { ids: chosen, filter };
  const scope = chosen === 'all' ? words.allSelected : words.selected(chosen.length);

  const decide = async (decision: Decision, { sanction, asOf, worst }: Agreed) => {
    const sending = submit({
      path: 'cases/decisions',
      body: { ...selection, asOf, decision, sanction },
      subject: worst,
    });
    if (decision !== 'dismiss') await sending;
    choose([]);
  };

  return (
    <section class="decision-bar selection" aria-label={words.selection}>
      <div class="row">
        <strong>{scope}</strong>
        <span class="grow">
          {chosen !== 'all' && isFiltered(filter) && (
            <button type="button" class="link" onClick={() => choose('all')}>
              {words.selectAll}
            </button>
          )}
        </span>
        <button type="button" class="quiet" onClick={() => choose([])}>
          <X /> <span class="label">{words.clear}</span>
        </button>
      </div>
      <DecisionButtons choices={choices} waiting={false} keys onDecide={ask} />
      {decision && (
        <BulkDialog
          decision={decision}
          preview={{ path: 'cases/decisions/preview', body: selection }}
          description={<FilterSummary scope={scope} filter={filter} />}
          onAgree={(agreed) => decide(decision, agreed)}
          onClose={() => ask(undefined)}
        />
      )}
    </section>
  );
}
