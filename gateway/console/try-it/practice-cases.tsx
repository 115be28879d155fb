import type { Case, Claim, Decision } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { CaseStatus } from '../review/case-status.tsx';
import { DecisionButtons } from '../review/decision-buttons.tsx';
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
  const { run, busy } = useAction(toastFault);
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
          {each.state === 'waiting' && (
            <DecisionButtons action={each.action} waiting={busy} onDecide={(how) => run(() => decide(each, how))} />
          )}
        </li>
      ))}
    </ul>
  );
}
