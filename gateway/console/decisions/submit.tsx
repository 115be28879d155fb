/** Every decision is sent from here, so that each one gets a receipt and can be undone. */

import { type Signal, signal } from '@preact/signals';
import type { BulkAnswer, Decision, Excerpt, SanctionRequest, UndoAnswer } from '../../../shared/queue/api.ts';
import { caseKindOf } from '../../review/cases/kinds.ts';
import { asFault, request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { session } from '../api/session.ts';
import { useSanctionWords } from '../sanctions/words.ts';
import { linkTo } from '../state/route.ts';
import { FaultText } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useDecisionWords } from './words.ts';

/** A dismissal shows hidden text to a room, and no undo makes that unseen. So it waits this long before it is sent. */
const DISMISSAL_WAIT_MS = 4000;

/** The request bodies of all the routes that decide have these fields. */
export interface DecisionBody {
  decision: Decision;
  note?: string;
  sanction?: SanctionRequest;
  allow?: { phrase: string; dictionary?: string };
  [field: string]: unknown;
}

export interface Submission {
  path: string;
  body: DecisionBody;
  /** The receipt shows this message. */
  subject: Excerpt & { kind?: string };
  /** A dismissal does not wait for longer than this, so that its lease does not run out. */
  maxWaitMs?: number;
  timeoutMs?: number;
  /** Is called if a dismissal is cancelled or fails. */
  onUnsent?(): Promise<void>;
  /** Is called when the moderator has cancelled or undone the decision. */
  onTakenBack?(): void;
}

/**
 * Sends a decision, and resolves when it is carried out. A dismissal waits first, and can be cancelled meanwhile. It
 * reports its own failure, because the moderator may have moved on by then. Any other decision throws if it fails.
 */
export async function submit(submission: Submission): Promise<void> {
  const { path, body, timeoutMs, maxWaitMs = Number.POSITIVE_INFINITY, onUnsent, onTakenBack } = submission;
  // The token is read now, so that signing out during the wait does not lose the decision.
  const token = session.value?.token;
  const answer = signal<BulkAnswer | undefined>(undefined);
  const cancellation = new AbortController();

  const send = async () => {
    answer.value = await request<BulkAnswer>('POST', path, { body, token, timeoutMs, keepalive: document.hidden });
    refresh();
  };
  const sendAfterWait = async () => {
    await waitOrLeave(Math.min(DISMISSAL_WAIT_MS, maxWaitMs), cancellation.signal);
    if (!cancellation.signal.aborted)
      await send().catch((error) => toast(<NotSent {...submission} error={error} />, 'bad'));
    if (!answer.value) await onUnsent?.();
  };
  const sending = body.decision === 'dismiss' ? sendAfterWait() : send();
  const takeBack = async () => {
    cancellation.abort();
    await sending;
    if (answer.value) await undo(answer.value.undo);
    else toast(<Cancelled />);
    onTakenBack?.();
  };

  if (body.decision !== 'dismiss') await sending;
  toast(<Receipt {...submission} answer={answer} />, 'good', () =>
    takeBack().catch((error) => toastFault(asFault(error))),
  );
  await sending;
}

/**
 * Resolves after a time, or at once when the signal aborts or the tab is hidden. A tab that is being closed is hidden
 * first, and that is its last chance to send anything.
 */
function waitOrLeave(ms: number, cancelled: AbortSignal): Promise<unknown> {
  const finished = new AbortController();
  return new Promise((resolve) => {
    setTimeout(resolve, ms);
    cancelled.addEventListener('abort', resolve);
    document.addEventListener('visibilitychange', resolve, { signal: finished.signal });
  }).finally(() => finished.abort());
}

/** Takes back a decision that has been carried out. */
export async function undo(value: string): Promise<void> {
  toast(<Undone {...(await request<UndoAnswer>('POST', 'undo', { body: { undo: value } }))} />);
  refresh();
}

function Receipt({
  body,
  subject,
  answer: { value: answer },
}: Submission & { answer: Signal<BulkAnswer | undefined> }) {
  const words = useDecisionWords();
  const common = useCommonWords();
  const { inForce } = useSanctionWords();
  const { decision, sanction, allow } = body;
  const parts = [
    caseKindOf(subject).liftsSanctions && decision !== 'remove' ? words.appeal[decision].done : words.decided[decision],
    answer?.unfinished && words.unfinished,
    answer && answer.decided > 1 && common.cases(answer.decided),
    answer && !answer.unfinished && sanction && words.sanctioned(inForce[sanction.kind], answer.sanctioned),
    allow && words.proposed,
  ];
  return (
    <span class="receipt">
      <strong>{parts.filter(Boolean).join(' · ')}</strong> {!answer && <span class="pending">{words.sendingSoon}</span>}{' '}
      <SubjectLink subject={subject} />
    </span>
  );
}

function SubjectLink({ subject }: { subject: Excerpt }) {
  return (
    <a href={linkTo(['review', 'case', subject.id])}>
      <Text>{subject.masked}</Text>
    </a>
  );
}

function NotSent({ subject, error }: Submission & { error: unknown }) {
  return (
    <span class="receipt">
      {useDecisionWords().notSent} <FaultText fault={asFault(error)} /> <SubjectLink subject={subject} />
    </span>
  );
}

const Cancelled = () => <>{useDecisionWords().cancelled}</>;
const Undone = ({ reopened, lifted }: UndoAnswer) => <>{useDecisionWords().undone(reopened, lifted)}</>;
