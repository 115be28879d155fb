import { useLayoutEffect } from 'preact/hooks';
import type { QueueSummary } from '../../../shared/queue/api.ts';
import { useResource } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { SanctionButton, Sanctions } from '../sanctions/sanctions.tsx';
import type { PageProps } from '../shell/page.ts';
import { linkTo } from '../state/route.ts';
import { Tabs } from '../ui/navigation.tsx';
import { AuditExport, CaseList } from './case-list.tsx';
import { CasePage } from './case-page.tsx';
import { Filters, readFilter } from './filters.tsx';
import { NextCase } from './next-case.tsx';
import { useWords } from './words.ts';

const QUEUE_POLL_MS = 3000;
const TABS = ['next', 'waiting', 'decided', 'sanctions'] as const;

const pathOf = (tab: string) => (tab === 'next' ? ['review'] : ['review', tab]);

export function ReviewPage({ title, path: [section, id], query, isOps }: PageProps) {
  const words = useWords();
  const queue = useResource<QueueSummary>('cases/summary', {}, QUEUE_POLL_MS).data;
  const tab = section === 'case' && id ? undefined : (TABS.find((each) => each === section) ?? 'next');
  const filter = readFilter(query, tab === 'decided');
  const tabs = TABS.map((each) => ({
    label: words.tabs[each],
    href: linkTo(pathOf(each), readFilter(query, each === 'decided')),
    current: each === tab,
  }));

  useLayoutEffect(() => void window.scrollTo(0, 0), [section, id]);

  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
        {queue && <QueueCounts {...queue} />}
      </header>
      <div class="toolbar">
        <Tabs label={title} tabs={tabs} />
        {tab === 'sanctions' && <SanctionButton />}
        {tab && tab !== 'sanctions' && (
          <Filters path={pathOf(tab)} filter={filter} decided={tab === 'decided'} searchable={tab !== 'next'} />
        )}
      </div>
      {tab === undefined && <CasePage id={id} isOps={isOps} />}
      {tab === 'next' && <NextCase filter={filter} caseId={query.case} isOps={isOps} />}
      {(tab === 'waiting' || tab === 'decided') && <CaseList key={tab} state={tab} filter={filter} />}
      {tab === 'decided' && isOps && <AuditExport />}
      {tab === 'sanctions' && <Sanctions />}
    </div>
  );
}

function QueueCounts({ waiting, held, claimed, oldestAgeMs }: QueueSummary) {
  const { depth } = useWords();
  const format = useFormat();
  return (
    <ul class="depth">
      <li>
        <b>{format.number(waiting)}</b> {depth.waiting}
      </li>
      <li class={held > 0 ? 'urgent' : undefined}>
        <b>{format.number(held)}</b> {depth.held}
      </li>
      <li>
        <b>{format.number(claimed)}</b> {depth.claimed}
      </li>
      <li>
        <b>{waiting > 0 ? format.duration(oldestAgeMs) : '–'}</b> {depth.oldest}
      </li>
    </ul>
  );
}
