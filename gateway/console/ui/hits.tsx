import type { Hit } from '../../../shared/filter/result.ts';
import { session } from '../api/session.ts';
import { translations } from '../language/translate.ts';
import { linkTo } from '../state/route.ts';
import { ActionBadge, Category, Severity } from './badges.tsx';
import { Table } from './table.tsx';
import { Text } from './text.tsx';
import { useCommonWords } from './words.ts';

const useWords = translations({
  en: { hits: 'Hits', typed: 'Typed', rule: 'Rule', score: 'score' },
  zh: { hits: '命中', typed: '原文', rule: '规则', score: '得分' },
});

/** Lists which rule matched which text. Identical hits share one row. */
export function Hits({ text, hits }: { text: string; hits: readonly Hit[] }) {
  const words = useWords();
  const common = useCommonWords();
  const typed = (hit: Hit) => text.slice(hit.start, hit.end);
  const groups = Object.groupBy(hits, (hit) => JSON.stringify([hit.dictionary, hit.term, typed(hit)]));
  const rows = Object.entries(groups).map(([key, same = []]) => ({ ...same[0], key, times: same.length }));

  const dictionaryOf = ({ dictionary, term, score }: Hit) => {
    const name = <Text>{dictionary}</Text>;
    if (session.value?.role !== 'ops') return name;
    return (
      <a href={linkTo(['dictionaries', 'rules', dictionary], score === undefined ? { find: term } : {})}>{name}</a>
    );
  };

  return (
    <Table<(typeof rows)[number]>
      label={words.hits}
      rows={rows}
      keyOf={(row) => row.key}
      columns={[
        {
          title: words.typed,
          kind: 'main',
          cell: (hit) => (
            <>
              <strong>
                <Text>{typed(hit)}</Text>
              </strong>
              {hit.times > 1 && <span class="muted"> ×{hit.times}</span>}
            </>
          ),
        },
        {
          title: words.rule,
          cell: (hit) => (
            <>
              <code>
                <Text>{hit.term}</Text>
              </code>
              {hit.score !== undefined && <span class="muted">{` ${words.score} ${hit.score}`}</span>}
            </>
          ),
        },
        { title: common.dictionary, cell: dictionaryOf },
        { title: common.category, cell: (hit) => <Category name={hit.category} /> },
        { title: common.severity, cell: (hit) => <Severity level={hit.severity} /> },
        { title: common.action, cell: (hit) => <ActionBadge action={hit.action} /> },
      ]}
    />
  );
}
