import type { ComponentChildren } from 'preact';
import type { IncidentDetail } from '../../../shared/queue/api.ts';
import { CaseView } from '../review/case-view.tsx';
import { SenderCard } from '../review/sender.tsx';
import { IncidentFacts, KindIcon } from './incident-facts.tsx';
import { type Choice, Messages, Rooms, Senders, Variants } from './incident-parts.tsx';
import { useWords } from './words.ts';

interface IncidentLayoutProps {
  incident: IncidentDetail;
  /** Lets the moderator leave parts out. */
  choice?: Choice;
  children: ComponentChildren;
}

/** Lays out an incident with its worst case in full, the rest below it, and its senders beside it. */
export function IncidentLayout({ incident, choice, children }: IncidentLayoutProps) {
  const words = useWords();
  const { id, kind, cases, users, worst, reported } = incident;
  const hasParts = cases > 1 && kind !== 'appeal';
  const parts = { incident, choice };

  return (
    <div class="case-layout">
      <div class="card case">
        <header class="incident-head" aria-live="polite">
          <KindIcon kind={kind} />
          <div class="grow">
            <h2>{words.kindHints[kind]}</h2>
            <IncidentFacts incident={choice ? { ...incident, claimedBy: undefined } : incident} />
          </div>
        </header>
        <CaseView detail={{ ...worst, reports: reported }}>
          {hasParts && (kind === 'wave' ? <Variants key={id} {...parts} /> : <Messages key={id} {...parts} />)}
        </CaseView>
        {children}
      </div>
      <div key={id} class="stack">
        {users > 1 ? <Senders {...parts} /> : <SenderCard record={worst.sender} />}
        {hasParts && incident.rooms.length > 1 && <Rooms {...parts} />}
      </div>
    </div>
  );
}
