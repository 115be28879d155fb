import { BookText, GraduationCap, Plus } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { BuiltinList, DictionaryList } from '../../../shared/dictionary/api.ts';
import type { ProposalList } from '../../../shared/queue/api.ts';
import { useResource } from '../api/resource.ts';
import type { PageProps } from '../shell/page.ts';
import { linkTo, type Route } from '../state/route.ts';
import { Tabs } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { Builtins, UpgradeNotice } from './builtins.tsx';
import { DeletedView, DICTIONARY_TABS, DictionaryView } from './dictionary.tsx';
import { UploadDialog } from './forms.tsx';
import { LearnDialog, useLearningWords } from './learn-dialog.tsx';
import { NoisyTerms } from './noisy-terms.tsx';
import { Proposals } from './proposals.tsx';
import { useWords } from './words.ts';

const SECTIONS = ['all', 'builtin', 'proposals', 'terms'] as const;
const POLL_MS = 10_000;

export function DictionariesPage({ title, path, query }: PageProps) {
  const words = useWords();
  const [creating, setCreating] = useState(false);
  const [learning, setLearning] = useState(false);
  const { learn } = useLearningWords();
  const proposals = useResource<ProposalList>('proposals', {}, POLL_MS);
  const builtins = useResource<BuiltinList>('builtins', {}, POLL_MS);
  const upgradable = builtins.data?.builtins.filter(({ state }) => state === 'upgradable').map(({ name }) => name);
  const section = SECTIONS.find((each) => each === path[0]) ?? 'all';
  const tabs = SECTIONS.map((each) => ({
    label: words.sections[each],
    href: linkTo(each === 'all' ? ['dictionaries'] : ['dictionaries', each]),
    current: each === section,
    count: each === 'proposals' ? proposals.data?.proposals.length : undefined,
  }));

  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
        <div class="row">
          <button type="button" onClick={() => setLearning(true)}>
            <GraduationCap /> {learn}
          </button>
          <button type="button" onClick={() => setCreating(true)}>
            <Plus /> {words.create}
          </button>
        </div>
      </header>
      <div class="toolbar">
        <Tabs label={title} tabs={tabs} />
      </div>
      {section === 'all' && <UpgradeNotice names={upgradable} />}
      {section === 'builtin' && <Builtins from={builtins} />}
      {section === 'all' && <DictionaryBrowser path={path} query={query} />}
      {section === 'proposals' && <Proposals from={proposals} />}
      {section === 'terms' && <NoisyTerms />}
      {learning && <LearnDialog onClose={() => setLearning(false)} />}
      {creating && <UploadDialog onClose={() => setCreating(false)} />}
    </div>
  );
}

/** Lists the dictionaries, and shows the chosen one beside the list. */
function DictionaryBrowser({ path: [tabName, chosen], query }: Route) {
  const words = useWords();
  const resource = useResource<DictionaryList>('dictionaries', {}, POLL_MS);
  const tab = DICTIONARY_TABS.find((each) => each === tabName) ?? 'rules';

  const draw = ({ dictionaries }: DictionaryList) => {
    const name = chosen ?? dictionaries.at(0)?.name;
    if (name === undefined) {
      return (
        <div class="card">
          <Empty icon={BookText} title={words.none} hint={words.noneHint} />
        </div>
      );
    }
    const summary = dictionaries.find((each) => each.name === name);
    return (
      <div class="dictionary-browser">
        <nav aria-label={words.sections.all}>
          {dictionaries.map((each) => (
            <a
              key={each.name}
              href={linkTo(['dictionaries', tab, each.name])}
              aria-current={each === summary ? 'true' : undefined}
            >
              <Text>{each.name}</Text> <small>{words.rules(each.rules)}</small>
            </a>
          ))}
        </nav>
        {summary ? (
          <DictionaryView key={name} summary={summary} tab={tab} find={query.find} />
        ) : (
          <DeletedView name={name} />
        )}
      </div>
    );
  };
  return <Loaded from={resource}>{draw}</Loaded>;
}
