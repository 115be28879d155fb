import { CheckCheck, SearchX } from 'lucide-preact';
import { useEffect } from 'preact/hooks';
import type { CaseFilter, Claim } from '../../../shared/queue/api.ts';
import { Unclaimed } from '../decisions/unclaimed.tsx';
import { useClaimer } from '../decisions/use-claimer.ts';
import { linkTo } from '../state/route.ts';
import { Empty } from '../ui/states.tsx';
import { CaseDecision } from './case-decision.tsx';
import { CaseLayout } from './case-view.tsx';
import { isFiltered } from './filters.tsx';
import { useWords } from './words.ts';

interface NextCaseProps {
  filter: CaseFilter;
  /** Names a case to begin with, in place of the first in the queue. */
  caseId?: string;
  isOps: boolean;
}

export function NextCase({ filter, caseId, isOps }: NextCaseProps) {
  const words = useWords();
  const claimer = useClaimer<Claim>('cases', filter, caseId);
  const state = claimer.state.value;
  useEffect(() => {
    // A reload should go on with the queue, not ask for this case again.
    if (caseId) history.replaceState(null, '', linkTo(['review'], filter));
  }, [claimer]);

  if (state.kind === 'working') {
    return (
      <CaseLayout detail={state.claim.case}>
        <CaseDecision claimer={claimer} claim={state.claim} filter={filter} />
      </CaseLayout>
    );
  }
  return (
    <div class="card">
      {state.kind !== 'empty' ? (
        <Unclaimed claimer={claimer} state={state} />
      ) : state.skipped ? (
        <Empty icon={CheckCheck} title={words.onlySkipped} hint={words.allClearHint}>
          <button type="button" onClick={() => claimer.revisitSkipped()}>
            {words.showSkipped}
          </button>
        </Empty>
      ) : (
        <NoneWaiting filtered={isFiltered(filter)} isOps={isOps} />
      )}
    </div>
  );
}

function NoneWaiting({ filtered, isOps }: { filtered: boolean; isOps: boolean }) {
  const words = useWords();
  if (filtered) return <Empty icon={SearchX} title={words.noMatch} hint={words.allClearHint} />;
  return (
    <Empty icon={CheckCheck} title={words.allClear} hint={words.allClearHint}>
      {isOps && (
        <a class="button" href={linkTo(['try'])}>
          {words.makeOne}
        </a>
      )}
    </Empty>
  );
}
