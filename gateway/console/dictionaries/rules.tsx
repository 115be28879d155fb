import { ListX, Plus, SearchX, Trash2 } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { RulePage, Settings } from '../../../shared/dictionary/api.ts';
import type { Rule } from '../../../shared/filter/schema.ts';
import { usePages } from '../api/pages.ts';
import { useDebounced } from '../state/debounced.ts';
import { ActionBadge, Badge, Category, Severity } from '../ui/badges.tsx';
import { PageButtons } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { useCommonWords } from '../ui/words.ts';
import { ChangeDialog } from './change-dialog.tsx';
import { pathOf } from './draft.ts';
import { AddDialog, type List } from './forms.tsx';
import { useWords } from './words.ts';

const PAGE_ROWS = 50;

function labelOf(rule: Rule): string {
  if (typeof rule === 'string') return rule;
  if ('term' in rule) return rule.term;
  if ('pair' in rule) return rule.pair.map((side) => side.join(' | ')).join('  +  ');
  if ('model' in rule) return rule.model.name;
  return 'regex' in rule ? rule.regex : rule.detect;
}

/** Returns the fields of a rule. Missing ones come from the dictionary's defaults, or else from the filter's. */
const fieldsOf = (rule: Rule, { defaults }: Settings) => ({
  category: 'general',
  severity: 2,
  action: typeof rule !== 'string' && 'model' in rule ? ('flag' as const) : ('mask' as const),
  ...defaults,
  ...(typeof rule === 'string' ? { term: rule } : rule),
});

/** Lists a dictionary's rules or its allow phrases, and lets an operator search, add and remove them. */
export function Rules({ name, list, find = '' }: { name: string; list: List; find?: string }) {
  const words = useWords();
  const common = useCommonWords();
  const [typed, setTyped] = useState(find);
  const [adding, setAdding] = useState(false);
  const [ruleToRemove, setRuleToRemove] = useState<Rule>();
  const prefix = useDebounced(typed.trim());
  const pages = usePages<RulePage>(`${pathOf(name)}/rules`, { list, prefix, limit: PAGE_ROWS }, (page) => page.items);
  const hasFields = list === 'rules';

  const table = ({ items, settings }: RulePage) => (
    <Table
      label={words.tabs[list]}
      rows={items}
      keyOf={(rule) => JSON.stringify(rule)}
      columns={[
        {
          title: hasFields ? words.rule : words.phrase,
          kind: 'main',
          cell: (rule) => (hasFields ? <RuleCell rule={rule} settings={settings} /> : <Text>{labelOf(rule)}</Text>),
        },
        hasFields && { title: common.category, cell: (rule) => <Category name={fieldsOf(rule, settings).category} /> },
        hasFields && { title: common.severity, cell: (rule) => <Severity level={fieldsOf(rule, settings).severity} /> },
        hasFields && { title: common.action, cell: (rule) => <ActionBadge action={fieldsOf(rule, settings).action} /> },
        {
          title: words.remove,
          kind: 'buttons',
          cell: (rule) => (
            <button
              type="button"
              class="quiet icon"
              title={words.remove}
              aria-label={`${words.remove}: ${plainText(labelOf(rule))}`}
              onClick={() => setRuleToRemove(rule)}
            >
              <Trash2 />
            </button>
          ),
        },
      ]}
    />
  );
  const empty = prefix ? { icon: SearchX, title: words.noMatch } : { icon: ListX, title: words.noRules };

  return (
    <>
      <div class="row padded">
        <input
          type="search"
          class="grow"
          aria-label={words.search}
          placeholder={words.search}
          maxLength={200}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button type="button" class="primary" onClick={() => setAdding(true)}>
          <Plus /> {words.add[list]}
        </button>
      </div>
      {pages.data && <Scope {...pages.data.settings} />}
      <Loaded from={pages}>{(page) => (page.items.length > 0 ? table(page) : <Empty {...empty} />)}</Loaded>
      <PageButtons pager={pages.pager} />

      {adding && <AddDialog name={name} list={list} onClose={() => setAdding(false)} />}
      {ruleToRemove !== undefined && (
        <ChangeDialog
          title={`${words.remove}: ${plainText(labelOf(ruleToRemove))}`}
          draft={{
            name,
            kind: 'patch',
            patch: hasFields ? { remove: [ruleToRemove] } : { disallow: [labelOf(ruleToRemove)] },
          }}
          onClose={() => setRuleToRemove(undefined)}
        />
      )}
    </>
  );
}

function Scope({ rooms, exempt }: Settings) {
  const words = useWords();
  const limits = [rooms && `${words.rooms}: ${rooms.join(', ')}`, exempt && `${words.exempt}: ${exempt.join(', ')}`];
  const text = limits.filter(Boolean).join(' · ');
  return text ? (
    <p class="scope muted small">
      <Text>{text}</Text>
    </p>
  ) : null;
}

function RuleCell({ rule, settings }: { rule: Rule; settings: Settings }) {
  const words = useWords();
  const fields = fieldsOf(rule, settings);
  const kind = (['pair', 'regex', 'detect', 'model'] as const).find((each) => each in fields);
  const traits = [
    'aliases' in fields && fields.aliases?.length && `= ${fields.aliases.join(', ')}`,
    fields.replacement !== undefined && `→ ${fields.replacement}`,
    fields.homophones && words.traits.homophones,
    fields.gap && words.gap(fields.gap),
    kind === 'pair' && fields.within !== undefined && words.within(fields.within),
    fields.evasions === false && words.traits.exact,
    fields.review === false && words.traits.unreviewed,
  ].filter(Boolean);

  return (
    <span class="clamp">
      {kind && <Badge>{words.kinds[kind]}</Badge>} <Text>{labelOf(rule)}</Text>{' '}
      {traits.length > 0 && (
        <small>
          <Text>{traits.join(' · ')}</Text>
        </small>
      )}
    </span>
  );
}
