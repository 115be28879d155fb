import { Eraser, Undo2 } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { CaseDetail, Erasure } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { useResource } from '../api/resource.ts';
import { undo } from '../decisions/submit.tsx';
import { useDecisionWords } from '../decisions/words.ts';
import { linkTo, pathSegment, redirect } from '../state/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { CaseStatus, Decider } from './case-status.tsx';
import { CaseLayout } from './case-view.tsx';
import { useWords } from './words.ts';

/** Shows one case without claiming it. */
export function CasePage({ id, isOps }: { id: string; isOps: boolean }) {
  const words = useWords();
  const common = useCommonWords();
  const { decision } = useDecisionWords();
  const { run, busy } = useAction(toastFault);
  const resource = useResource<CaseDetail>(`cases/${pathSegment(id)}`, {}, 5000);
  return (
    <Loaded from={resource}>
      {(detail) => (
        <CaseLayout detail={detail}>
          <section class="outcome stack" aria-label={decision}>
            <div class="row">
              <CaseStatus subject={detail} />
              <span class="row grow">
                {detail.state === 'claimed' && detail.claimedBy && <Text>{detail.claimedBy}</Text>}
                {detail.outcome && <Decider outcome={detail.outcome} />}
                <span class="muted">{detail.outcome && <Time at={detail.outcome.at} />}</span>
              </span>
              {isOps && detail.user !== null && <EraseButton user={detail.user} />}
              {detail.undo && (
                <button type="button" aria-disabled={busy} onClick={() => run(() => undo(`${detail.undo}`))}>
                  <Undo2 /> {common.undo}
                </button>
              )}
              {detail.state === 'waiting' && (
                <a class="button primary" href={linkTo(['review'], { case: id })}>
                  {words.take}
                </a>
              )}
            </div>
            {detail.outcome?.note && (
              <p class="quote">
                <Text>{detail.outcome.note}</Text>
              </p>
            )}
          </section>
        </CaseLayout>
      )}
    </Loaded>
  );
}

function EraseButton({ user }: { user: string }) {
  const words = useWords();
  const [asking, setAsking] = useState(false);
  const run = async () => {
    const { cases } = await request<Erasure>('DELETE', `users/${pathSegment(user)}`);
    toast(words.erased(cases));
    redirect(linkTo(['review', 'decided']));
  };
  return (
    <>
      <button type="button" class="quiet" onClick={() => setAsking(true)}>
        <Eraser /> {words.erase}
      </button>
      {asking && (
        <Dialog
          title={words.erase}
          submit={{ label: words.eraseNow, danger: true, run }}
          onClose={() => setAsking(false)}
        >
          <p class="quote">
            <Text>{user}</Text>
          </p>
          <p>{words.eraseWarning}</p>
        </Dialog>
      )}
    </>
  );
}
