import { CheckCheck, Download, History, SearchX } from 'lucide-preact';
import type { Case, CasePage } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { usePages } from '../api/pages.ts';
import { download } from '../api/request.ts';
import { useDecisionWords } from '../decisions/words.ts';
import { linkTo } from '../state/route.ts';
import { Severity } from '../ui/badges.tsx';
import { PageButtons } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Excerpt, Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { CaseBadge, CaseStatus, Decider } from './case-status.tsx';
import { type Filter, isFiltered } from './filters.tsx';
import { SelectionBar, useSelection, useSelectionColumn } from './selection.tsx';
import { useWords } from './words.ts';

export function CaseList({ state, filter }: { state: 'waiting' | 'decided'; filter: Filter }) {
  const words = useWords();
  const common = useCommonWords();
  const pages = usePages<CasePage>('cases', { state, limit: 25, ...filter }, (page) => page.cases, 5000);
  const { decision } = useDecisionWords();
  const selection = useSelection(filter);
  const canSelect = state === 'waiting';
  const checkboxes = useSelectionColumn(selection, (canSelect && pages.data?.cases) || []);

  const shared: Column<Case>[] = [
    {
      title: words.message,
      kind: 'main',
      cell: ({ id, text, hits, outcome }) => (
        <>
          <a class="clamp" href={linkTo(['review', 'case', id])}>
            <Excerpt marks={hits}>{text}</Excerpt>
          </a>
          {outcome?.note && (
            <small class="clamp">
              <Text>{outcome.note}</Text>
            </small>
          )}
        </>
      ),
    },
    { title: common.user, cell: ({ user }) => user !== null && <Text>{user}</Text> },
    { title: common.room, cell: ({ room }) => room !== null && <Text>{`#${room}`}</Text> },
  ];
  const own: Column<Case>[] =
    state === 'waiting'
      ? [
          { title: words.verdict, cell: (each) => <CaseBadge subject={each} /> },
          { title: common.severity, cell: ({ severity }) => <Severity level={severity} /> },
          { title: words.sent, cell: ({ at }) => <Time at={at} /> },
        ]
      : [
          { title: decision, cell: (each) => <CaseStatus subject={each} /> },
          { title: common.by, cell: ({ outcome }) => outcome && <Decider outcome={outcome} /> },
          { title: words.when, cell: ({ outcome, at }) => <Time at={outcome?.at ?? at} /> },
        ];
  const empty = isFiltered(filter)
    ? { icon: SearchX, title: words.noMatch }
    : { waiting: { icon: CheckCheck, title: words.noneWaiting }, decided: { icon: History, title: words.noneDecided } }[
        state
      ];

  return (
    <div class="card">
      <Loaded from={pages}>
        {({ cases }) =>
          cases.length === 0 ? (
            <Empty {...empty} />
          ) : (
            <Table
              label={words.tabs[state]}
              columns={[canSelect && checkboxes, ...shared, ...own]}
              rows={cases}
              keyOf={(each) => each.id}
            />
          )
        }
      </Loaded>
      <PageButtons pager={pages.pager} />
      {canSelect && selection.chosen.length > 0 && <SelectionBar {...selection} filter={filter} />}
    </div>
  );
}

export function AuditExport() {
  const words = useWords();
  const { run, busy } = useAction(toastFault);
  return (
    <div class="row end">
      <span class="muted">{words.exportAudit}</span>
      {Object.entries({ csv: 'CSV', jsonl: 'JSON Lines' }).map(([format, label]) => (
        <button
          key={format}
          type="button"
          aria-disabled={busy}
          onClick={() => run(() => download('audit/export', { format }, `hushgate-audit.${format}`))}
        >
          <Download /> {label}
        </button>
      ))}
    </div>
  );
}
