import { Lock, Timer } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { Decision, IncidentClaim } from '../../../shared/queue/api.ts';
import { BulkDialog } from '../decisions/bulk-dialog.tsx';
import type { Claimer } from '../decisions/claimer.ts';
import { bodyOf, DecisionBar, type DecisionOptions, type Tool } from '../decisions/decision-bar.tsx';
import { targetOf } from '../decisions/decision-buttons.tsx';
import { useMeasureWords } from '../policy/measure-words.ts';
import { RestrictDialog } from '../policy/restrictions.tsx';
import { TemporaryTermDialog } from '../policy/temporary-terms.tsx';
import { WAVE_SANCTION } from '../sanctions/quick-sanction.tsx';
import { pathSegment } from '../state/route.ts';
import { countOf, type Except } from './incident-parts.tsx';
import { IncidentLayout } from './incident-view.tsx';
import { useWords } from './words.ts';

/** Holds what the moderator has set or opened. It belongs to one lease, so it can never apply to the next incident. */
interface Draft {
  lease: string;
  except: Except;
  open?: 'term' | 'lock' | (DecisionOptions & { decision: Decision });
}

/** Decides the incident in hand. If it has several cases, the console asks first. */
export function IncidentDecision({ claimer, claim }: { claimer: Claimer<IncidentClaim>; claim: IncidentClaim }) {
  const words = useWords();
  const measures = useMeasureWords();
  const { lease, incident } = claim;
  const [last, setDraft] = useState<Draft>();
  const draft = last?.lease === lease ? last : { lease, except: {} };
  const { except, open } = draft;
  const show = (dialog: Draft['open']) => setDraft({ ...draft, open: dialog });
  const close = () => show(undefined);

  const isWave = incident.kind === 'wave';
  const isSingle = incident.kind === 'appeal' || (incident.cases === 1 && !isWave);
  const rooms = incident.rooms.flatMap(({ room }) => (room === null || except.rooms?.includes(room) ? [] : room));
  const waveTools: Tool[] = [
    { key: 't', label: measures.addTermShort, icon: Timer, run: () => show('term') },
    { key: 'l', label: measures.restrictShort, icon: Lock, run: () => show('lock') },
  ];

  const decide = (decision: Decision, options: DecisionOptions) => {
    if (isSingle) return claimer.decide(bodyOf(decision, options));
    const sanction = options.sanction ?? (isWave && decision === 'remove' ? WAVE_SANCTION : undefined);
    return show({ ...options, sanction, decision });
  };

  return (
    <IncidentLayout incident={incident} choice={{ except, onChange: (chosen) => setDraft({ lease, except: chosen }) }}>
      <DecisionBar
        claimer={claimer}
        lease={lease}
        target={incident.kind === 'appeal' ? 'appeal' : isSingle ? targetOf(incident.worst) : 'several'}
        canSanction={incident.users > 0 && incident.kind !== 'appeal'}
        tools={isWave ? waveTools : []}
        onDecide={decide}
      />
      {open === 'term' && <TemporaryTermDialog example={incident.worst.text} onClose={close} />}
      {open === 'lock' && <RestrictDialog rooms={rooms} onClose={close} />}
      {typeof open === 'object' && (
        <BulkDialog
          decision={open.decision}
          sanction={open.sanction}
          preview={{
            path: `incidents/${pathSegment(incident.id)}/preview`,
            body: { lease, decision: open.decision, except },
          }}
          description={
            <p>
              <strong>{words.kindHints[incident.kind]}</strong>{' '}
              {countOf(except) > 0 && `(${words.leftOut(countOf(except))})`}
              {open.decision !== 'dismiss' && <small class="clamp">{words.laterCopies}</small>}
            </p>
          }
          onAgree={({ sanction }) => claimer.decide({ ...bodyOf(open.decision, { ...open, sanction }), except })}
          onClose={close}
        />
      )}
    </IncidentLayout>
  );
}
