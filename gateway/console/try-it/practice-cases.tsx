import type { Case, Claim, Decision } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { DecisionButtons, useDecisionChoices } from '../decisions/decision-buttons.tsx';
import { CaseStatus } from '../review/case-status.tsx';
import { linkTo, pathSegment } from '../state/route.ts';
import { Severity, VerdictBadge } from '../ui/badges.tsx';
import { Excerpt } from '../ui/text.tsx';
import { toastFault } from '../ui/toast.tsx';
import { useWords } from './words.ts';

const SHOWN_CASES = 4;

async function decide({ id }: Case, decision: Decision): Promise<void> {
  const { lease } = await request<Claim>('POST', `cases/${pathSegment(id)}/claim`, { body: {} });
  await request('POST', `cases/${pathSegment(id)}/decision`, { body: { lease, decision } });
  refresh();
}

export function PracticeCases({ cases }: { cases: Case[] }) {
  const words = useWords();
  if (cases.length === 0) return <p class="muted">{words.noCases}</p>;

  return (
    <ul class="stack practice-cases">
      {cases.slice(0, SHOWN_CASES).map((each) => (
        <li key={each.id} class="stack tight">
          <div class="row">
            <VerdictBadge action={each.action} />
            <span class="grow">
              <Severity level={each.severity} />
            </span>
            <CaseStatus subject={each} />
          </div>
          <a class="clamp" href={linkTo(['review', 'case', each.id])}>
            <Excerpt marks={each.hits}>{each.text}</Excerpt>
          </a>
          {each.state === 'waiting' && <PracticeDecisions subject={each} />}
        </li>
      ))}
    </ul>
  );
}

function PracticeDecisions({ subject }: { subject: Case }) {
  const { run, busy } = useAction(toastFault);
  const choices = useDecisionChoices(subject.action);
  return <DecisionButtons choices={choices} waiting={busy} onDecide={(how) => run(() => decide(subject, how))} />;
}
