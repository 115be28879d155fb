import type { PolicyDetails, RestrictionList } from '../../policy/api.ts';
import { useResource } from '../api/resource.ts';
import type { PageProps } from '../shell/page.ts';
import { linkTo } from '../state/route.ts';
import { Tabs } from '../ui/navigation.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { Editor } from './editor.tsx';
import { PolicyHistoryView } from './history.tsx';
import { PolicyOffer } from './offer.tsx';
import { Restrictions } from './restrictions.tsx';
import { TemporaryTerms } from './temporary-terms.tsx';
import { useWords } from './words.ts';

const TABS = ['rules', 'temporary', 'history'] as const;

/** Operators edit the policy here. Moderators get only the measures that end by themselves. */
export function PolicyPage({ title, path: [section], isOps }: PageProps) {
  const words = useWords();
  const tab = isOps ? (TABS.find((each) => each === section) ?? 'rules') : 'temporary';
  const tabs = TABS.map((each) => ({ label: words.tabs[each], href: linkTo(['policy', each]), current: each === tab }));
  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
      </header>
      {isOps && (
        <div class="toolbar">
          <Tabs label={title} tabs={tabs} />
        </div>
      )}
      {tab === 'rules' && <Rules />}
      {tab === 'temporary' && <Temporary isOps={isOps} />}
      {tab === 'history' && <PolicyHistoryView />}
    </div>
  );
}

function Rules() {
  const resource = useResource<PolicyDetails>('policy/details');
  return (
    <>
      <PolicyOffer />
      <Loaded from={resource}>{(details) => <Editor details={details} />}</Loaded>
    </>
  );
}

function Temporary({ isOps }: { isOps: boolean }) {
  const words = useWords();
  const resource = useResource<RestrictionList>('restrictions', {}, 5000);
  return (
    <>
      {!isOps && resource.data?.hasPolicy === false && <Notice>{words.askOperator}</Notice>}
      <Loaded from={resource}>{({ restrictions }) => <Restrictions restrictions={restrictions} />}</Loaded>
      <TemporaryTerms />
    </>
  );
}
