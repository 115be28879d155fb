import { ShieldCheck } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { CaseFilter, Claim, Decision } from '../../../shared/queue/api.ts';
import { BulkDialog } from '../decisions/bulk-dialog.tsx';
import type { Claimer } from '../decisions/claimer.ts';
import { bodyOf, DecisionBar, type DecisionOptions } from '../decisions/decision-bar.tsx';
import { targetOf } from '../decisions/decision-buttons.tsx';
import { useDecisionWords } from '../decisions/words.ts';
import { FilterSummary } from './filters.tsx';
import { ProposeDialog } from './propose.tsx';
import { useWords } from './words.ts';

interface CaseDecisionProps {
  claimer: Claimer<Claim>;
  claim: Claim;
  filter: CaseFilter;
}

/** Holds what an open dialog is about. It belongs to one lease, so it can never apply to the next case. */
interface Question extends DecisionOptions {
  lease: string;
  decision: Decision | 'propose';
}

/** Decides the case in hand. A decision that covers other cases too asks first, and keeps to the filter. */
export function CaseDecision({ claimer, claim: { lease, case: subject }, filter }: CaseDecisionProps) {
  const words = useWords();
  const { scopes } = useDecisionWords();
  const [asked, ask] = useState<Question>();
  const question = asked?.lease === lease ? asked : undefined;
  const close = () => ask(undefined);
  const { id, user, text, hits } = subject;
  const target = targetOf(subject);
  const propose = (options: DecisionOptions) => ask({ ...options, lease, decision: 'propose' });

  const dialog = ({ decision, ...options }: Question) => {
    if (decision === 'propose') {
      const onPropose = (allow: { phrase: string }) =>
        claimer.decide({ decision: 'dismiss', note: options.note, allow });
      return <ProposeDialog subject={subject} onPropose={onPropose} onClose={close} />;
    }
    const also = options.scope;
    return (
      <BulkDialog
        decision={decision}
        sanction={options.sanction}
        preview={{
          path: 'cases/decisions/preview',
          body: { ...(also === 'user' ? { user } : { text }), filter, include: id },
        }}
        description={<FilterSummary scope={scopes[also]} filter={filter} />}
        onAgree={({ sanction, asOf }) =>
          claimer.decide({
            ...bodyOf(decision, { ...options, sanction }),
            also,
            filter,
            asOf,
            sanctionAll: sanction && true,
          })
        }
        onClose={close}
      />
    );
  };

  return (
    <>
      <DecisionBar
        claimer={claimer}
        lease={lease}
        target={target}
        canSanction={user !== null && target !== 'appeal'}
        scopes={target === 'appeal' ? undefined : user === null ? ['case', 'text'] : ['case', 'user', 'text']}
        tools={hits.length > 0 ? [{ key: 'p', label: words.proposeShort, icon: ShieldCheck, run: propose }] : []}
        onDecide={(decision, options) =>
          options.scope === 'case' ? claimer.decide(bodyOf(decision, options)) : ask({ ...options, lease, decision })
        }
      />
      {question && dialog(question)}
    </>
  );
}
