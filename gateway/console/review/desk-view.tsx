import { CheckCheck, Coffee, Hourglass, SearchX } from 'lucide-preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { CaseFilter } from '../../../shared/queue/api.ts';
import { refresh } from '../api/resource.ts';
import { useAtom } from '../state/atom.ts';
import { linkTo } from '../state/route.ts';
import { Key, useKeys } from '../ui/keys.tsx';
import { Empty, Failed, Loading } from '../ui/states.tsx';
import { CaseLayout } from './case-view.tsx';
import { DecisionBar } from './decision-bar.tsx';
import { Desk, type DeskState } from './desk.ts';
import { isFiltered } from './filters.tsx';
import { useWords } from './words.ts';

interface DeskProps {
  filter: CaseFilter;
  /** The case to begin with, in place of the first in the queue. */
  caseId?: string;
  isOps: boolean;
}

/** The last desk's case must be back in the queue before the next desk claims, or a new filter would pass over it. */
let handedBack = Promise.resolve();

function useDesk(filter: CaseFilter, caseId?: string): Desk {
  const desk = useMemo(() => new Desk(filter), [JSON.stringify(filter), caseId]);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    for (const type of ['keydown', 'pointermove', 'pointerdown']) {
      window.addEventListener(type, () => desk.touch(), { signal });
    }
    window.addEventListener('pagehide', () => desk.pause(true), { signal });
    // A reload should go on with the queue, not ask for this case again.
    if (caseId) history.replaceState(null, '', linkTo(['review'], filter));
    handedBack.then(() => (signal.aborted ? undefined : desk.next(caseId)));
    return () => {
      controller.abort();
      handedBack = desk.leave().then(refresh);
    };
  }, [desk]);
  return desk;
}

export function DeskView({ filter, caseId, isOps }: DeskProps) {
  const desk = useDesk(filter, caseId);
  const state = useAtom(desk.state);
  // Taking or leaving a case changes the queue's depth.
  useEffect(refresh, [state.kind === 'working' && state.claim.lease]);
  useKeys({ b: () => (state.kind === 'paused' || state.kind === 'lost' ? desk.next() : desk.pause()) });

  if (state.kind !== 'working') {
    return (
      <div class="card">
        <Idle desk={desk} state={state} filtered={isFiltered(filter)} isOps={isOps} />
      </div>
    );
  }
  const { claim } = state;
  return (
    <CaseLayout detail={claim.case}>
      <DecisionBar desk={desk} claim={claim} />
    </CaseLayout>
  );
}

interface IdleProps {
  desk: Desk;
  state: Exclude<DeskState, { kind: 'working' }>;
  filtered: boolean;
  isOps: boolean;
}

function Idle({ desk, state, filtered, isOps }: IdleProps) {
  const words = useWords();
  const onward = (label: string) => (
    <button type="button" class="primary" onClick={() => desk.next()}>
      {label} <Key name="b" />
    </button>
  );

  switch (state.kind) {
    case 'loading':
      return <Loading />;
    case 'failed':
      return <Failed fault={state.fault} retry={() => desk.next()} />;
    case 'paused':
      return (
        <Empty icon={Coffee} title={words.paused} hint={state.idle ? words.idleHint : words.pausedHint}>
          {onward(words.resume)}
        </Empty>
      );
    case 'lost':
      return (
        <div role="alert">
          <Empty icon={Hourglass} title={words.lost} hint={words.lostHint}>
            {onward(words.nextCase)}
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
            <button type="button" onClick={() => desk.revisitSkipped()}>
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
