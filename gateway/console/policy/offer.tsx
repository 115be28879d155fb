import { ShieldHalf, X } from 'lucide-preact';
import type { PolicyDetails } from '../../policy/api.ts';
import { useAction } from '../api/action.ts';
import { useResource } from '../api/resource.ts';
import { policyOffer } from '../state/preferences.ts';
import { linkTo } from '../state/route.ts';
import { toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useWords } from './words.ts';
import { unchangedSince, writePolicy } from './write.tsx';

/** While no policy is set, this offers an operator the one click that sets one. */
export function PolicyOffer({ closable }: { closable?: boolean }) {
  const words = useWords();
  const common = useCommonWords();
  const details = useResource<PolicyDetails>('policy/details').data;
  const { run, busy } = useAction(toastFault);
  if (!details || details.policy || (closable && policyOffer.value === 'closed')) return null;

  const accept = () =>
    writePolicy('PUT', 'policy', { body: { extends: 'community' }, headers: unchangedSince(details) });
  const close = () => {
    policyOffer.value = 'closed';
  };
  return (
    <section class="card padded row offer" aria-label={words.offer}>
      <ShieldHalf />
      <div class="grow">
        <h2>{words.offer}</h2>
        <p class="muted">{words.offerHint}</p>
      </div>
      <div class="row">
        <button type="button" class="primary" aria-disabled={busy} onClick={() => run(accept)}>
          {words.useCommunity}
        </button>
        {closable && (
          <>
            <a href={linkTo(['policy'])}>{words.seeFirst}</a>
            <button type="button" class="quiet icon" aria-label={common.close} onClick={close}>
              <X />
            </button>
          </>
        )}
      </div>
    </section>
  );
}
