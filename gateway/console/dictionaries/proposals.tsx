import { Check, ShieldCheck } from 'lucide-preact';
import type { AcceptedProposal, Proposal, ProposalList } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { type Resource, refresh } from '../api/resource.ts';
import { linkTo, pathSegment } from '../state/route.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { Time } from '../ui/time.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useWords } from './words.ts';

export function Proposals({ from }: { from: Resource<ProposalList> }) {
  const words = useWords();
  const common = useCommonWords();
  const { run } = useAction(toastFault);

  const accept = async ({ id }: Proposal) => {
    const { revision } = await request<AcceptedProposal>('POST', `proposals/${pathSegment(id)}/accept`);
    toast(words.accepted(revision));
    refresh();
  };
  const reject = async ({ id }: Proposal) => {
    await request('DELETE', `proposals/${pathSegment(id)}`);
    toast(words.rejected);
    refresh();
  };

  const columns: Column<Proposal>[] = [
    {
      title: words.phrase,
      kind: 'main',
      cell: ({ phrase }) => (
        <strong>
          <Text>{phrase}</Text>
        </strong>
      ),
    },
    {
      title: words.spares,
      labelled: true,
      cell: ({ terms }) => (
        <code>
          <Text>{terms.join(', ')}</Text>
        </code>
      ),
    },
    { title: common.dictionary, labelled: true, cell: ({ dictionary }) => <Text>{dictionary}</Text> },
    { title: words.proposedBy, labelled: true, cell: ({ by }) => <Text>{by}</Text> },
    {
      title: words.seeCase,
      labelled: true,
      cell: ({ caseId, at }) => (
        <a href={linkTo(['review', 'case', caseId])}>
          <Time at={at} />
        </a>
      ),
    },
    {
      title: words.accept,
      kind: 'buttons',
      cell: (proposal) => (
        <span class="row">
          <button
            type="button"
            aria-label={`${words.reject}: ${plainText(proposal.phrase)}`}
            onClick={() => run(() => reject(proposal))}
          >
            {words.reject}
          </button>
          <button
            type="button"
            class="primary"
            aria-label={`${words.accept}: ${plainText(proposal.phrase)}`}
            onClick={() => run(() => accept(proposal))}
          >
            <Check /> {words.accept}
          </button>
        </span>
      ),
    },
  ];

  return (
    <div class="card">
      <Loaded from={from}>
        {({ proposals }) =>
          proposals.length === 0 ? (
            <Empty icon={ShieldCheck} title={words.noProposals} hint={words.noProposalsHint} />
          ) : (
            <Table label={words.sections.proposals} columns={columns} rows={proposals} keyOf={({ id }) => id} />
          )
        }
      </Loaded>
    </div>
  );
}
