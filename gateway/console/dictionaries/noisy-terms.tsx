import { Megaphone } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { TermList } from '../../../shared/queue/api.ts';
import { useResource } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { linkTo } from '../state/route.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useWords } from './words.ts';

type Term = TermList['terms'][number];

export function NoisyTerms() {
  const words = useWords();
  const common = useCommonWords();
  const format = useFormat();
  const [sort, setSort] = useState('dismissed');
  const resource = useResource<TermList>('terms', { sort }, 10_000);

  const count = (title: string, field: 'hits' | 'dismissed' | 'upheld'): Column<Term> => ({
    title,
    kind: 'number',
    labelled: true,
    cell: (term) => format.number(term[field]),
  });
  const columns: Column<Term>[] = [
    {
      title: common.term,
      kind: 'main',
      cell: ({ term, dictionary }) => (
        <a href={linkTo(['dictionaries', 'rules', dictionary], { find: term })}>
          <Text>{term}</Text>
        </a>
      ),
    },
    { title: common.dictionary, labelled: true, cell: ({ dictionary }) => <Text>{dictionary}</Text> },
    count(words.cases, 'hits'),
    count(words.upheld, 'upheld'),
    count(words.dismissed, 'dismissed'),
    {
      title: words.falseAlarms,
      labelled: true,
      cell: ({ dismissed, upheld }) => {
        const share = dismissed / (dismissed + upheld);
        if (Number.isNaN(share)) return '–';
        return (
          <span class="with-icon">
            <span class="meter">
              <i style={{ width: `${100 * share}%` }} />
            </span>
            {format.percent(share)}
          </span>
        );
      },
    },
  ];

  return (
    <div class="card">
      <div class="row padded">
        <p class="muted grow">{words.termsHint}</p>
        <select aria-label={words.order} value={sort} onChange={(event) => setSort(event.currentTarget.value)}>
          {Object.entries(words.orders).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </div>
      <Loaded from={resource}>
        {({ terms }) =>
          terms.length === 0 ? (
            <Empty icon={Megaphone} title={words.noTerms} />
          ) : (
            <Table
              label={words.sections.terms}
              columns={columns}
              rows={terms}
              keyOf={({ dictionary, term }) => `${dictionary} ${term}`}
            />
          )
        }
      </Loaded>
    </div>
  );
}
