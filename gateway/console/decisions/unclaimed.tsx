import { Coffee, Hourglass } from 'lucide-preact';
import { linkTo } from '../state/route.ts';
import { Key, useKeys } from '../ui/keys.tsx';
import { Empty, Failed, Loading } from '../ui/states.tsx';
import type { Claimer, ClaimerState } from './claimer.ts';
import { useDecisionWords } from './words.ts';

const PAGE_OF = { cases: ['review', 'case'], incidents: ['inbox', 'incident'] };

interface UnclaimedProps {
  claimer: Pick<Claimer<never>, 'next' | 'queue'>;
  state: Exclude<ClaimerState<never>, { kind: 'working' | 'empty' }>;
}

/** Says why the moderator holds nothing, and offers the way to go on. */
export function Unclaimed({ claimer, state }: UnclaimedProps) {
  const words = useDecisionWords();
  const { queue } = claimer;
  useKeys({ b: state.kind === 'paused' || state.kind === 'lost' ? () => claimer.next() : undefined });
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
          <Empty icon={Hourglass} title={words.lost[queue]} hint={words.lostHint}>
            {continueButton(words.next[queue])}
            <a class="button" href={linkTo([...PAGE_OF[queue], state.id])}>
              {words.see[queue]}
            </a>
          </Empty>
        </div>
      );
  }
}
