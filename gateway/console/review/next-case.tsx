import { CheckCheck, Coffee, Hourglass, SearchX } from 'lucide-preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { CaseFilter } from '../../../shared/queue/api.ts';
import { refresh } from '../api/resource.ts';
import { linkTo } from '../state/route.ts';
import { Key, useKeys } from '../ui/keys.tsx';
import { Empty, Failed, Loading } from '../ui/states.tsx';
import { CaseLayout } from './case-view.tsx';
import { CaseClaimer, type ClaimerState } from './claimer.ts';
import { DecisionBar } from './decision-bar.tsx';
import { isFiltered } from './filters.tsx';
import { useWords } from './words.ts';

interface NextCaseProps {
  filter: CaseFilter;
  /** Names a case to begin with, in place of the first in the queue. */
  caseId?: string;
  isOps: boolean;
}

/**
 * Resolves when the previous case is back in the queue. A claim under a new filter waits for this, or it would miss
 * that case.
 */
let previousRelease = Promise.resolve();

function useClaimer(filter: CaseFilter, caseId?: string): CaseClaimer {
  const claimer = useMemo(() => new CaseClaimer(filter), [JSON.stringify(filter), caseId]);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    for (const type of ['keydown', 'pointermove', 'pointerdown']) {
      window.addEventListener(type, () => claimer.touch(), { signal });
    }
    window.addEventListener('pagehide', () => claimer.pause(true), { signal });
    // A reload should go on with the queue, not ask for this case again.
    if (caseId) history.replaceState(null, '', linkTo(['review'], filter));
    previousRelease.then(() => (signal.aborted ? undefined : claimer.next(caseId)));
    return () => {
      controller.abort();
      previousRelease = claimer.leave().then(refresh);
    };
  }, [claimer]);
  return claimer;
}

export function NextCase({ filter, caseId, isOps }: NextCaseProps) {
  const claimer = useClaimer(filter, caseId);
  const state = claimer.state.value;
  // Taking or leaving a case changes the queue's depth.
  useEffect(refresh, [state.kind === 'working' && state.claim.lease]);
  useKeys({ b: () => (state.kind === 'paused' || state.kind === 'lost' ? claimer.next() : claimer.pause()) });

  if (state.kind !== 'working') {
    return (
      <div class="card">
        <NoCase claimer={claimer} state={state} filtered={isFiltered(filter)} isOps={isOps} />
      </div>
    );
  }
  const { claim } = state;
  return (
    <CaseLayout detail={claim.case}>
      <DecisionBar claimer={claimer} claim={claim} />
    </CaseLayout>
  );
}

interface NoCaseProps {
  claimer: CaseClaimer;
  state: Exclude<ClaimerState, { kind: 'working' }>;
  filtered: boolean;
  isOps: boolean;
}

function NoCase({ claimer, state, filtered, isOps }: NoCaseProps) {
  const words = useWords();
  const continueButton = (label: string) => (
    <button type="button" class="primary" onClick={() => claimer.next()}>
      {label} <Key name="b" />
    </button>
  );

  switch (state.kind) {
    case 'loading':
      return <Loading />;
    case 'failed':
      return <Failed fault={state.fault} retry={() => claimer.next()} />;
    case 'paused':
      return (
        <Empty icon={Coffee} title={words.paused} hint={state.idle ? words.idleHint : words.pausedHint}>
          {continueButton(words.resume)}
        </Empty>
      );
    case 'lost':
      return (
        <div role="alert">
          <Empty icon={Hourglass} title={words.lost} hint={words.lostHint}>
            {continueButton(words.nextCase)}
            <a class="button" href={linkTo(['review', 'case', state.caseId])}>
              {words.seeCase}
            </a>
          </Empty>
        </div>
      );
    case 'empty':
      if (state.skipped) {
        return (
          <Empty icon={CheckCheck} title={words.onlySkipped} hint={words.allClearHint}>
            <button type="button" onClick={() => claimer.revisitSkipped()}>
              {words.showSkipped}
            </button>
          </Empty>
        );
      }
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
}
