import { useState } from 'preact/hooks';
import type { DictionaryList } from '../../../shared/dictionary/api.ts';
import type { Learned, LearningSources } from '../../../shared/dictionary/learning-api.ts';
import { RULE_ACTIONS } from '../../../shared/filter/result.ts';
import { request } from '../api/request.ts';
import { useResource } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { translations } from '../language/translate.ts';
import { go, linkTo } from '../state/route.ts';
import { Checkbox, type Choice, fieldValue, Input, Select } from '../ui/fields.tsx';
import { GatewayMessage } from '../ui/gateway-message.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { useCommonWords } from '../ui/words.ts';
import { ChangeDialog } from './change-dialog.tsx';
import type { Draft } from './draft.ts';
import { NAME_PATTERN } from './forms.tsx';

const RATES = [0.001, 0.005, 0.01, 0.02];
const LEARN_TIMEOUT_MS = 120_000;

export const useLearningWords = translations({
  en: {
    learn: 'Learn from review',
    about: 'A model learns to tell the messages that moderators removed from dismissed ones and from recent chat.',
    nothing: 'The moderators have removed no messages yet.',
    noCategory: 'None',
    incidents: 'Incidents',
    removed: (count: number) => `${count} removed`,
    rate: 'False alarms',
    nameHint: 'If it exists, it keeps its other rules.',
    learned: ({ bad, dismissed, ordinary }: Learned['messages']) =>
      `Learned from ${bad} removed, ${dismissed} dismissed and ${ordinary} ordinary messages.`,
    measured: (recall: string, falseAlarms: string) =>
      `Of those kept out of training, it hit ${recall} of the removed ones and ${falseAlarms} of the ordinary ones.`,
  },
  zh: {
    learn: '从审核中学习',
    about: '模型会学习如何把审核员移除的消息与判为误报的消息、近期的正常聊天区分开。',
    nothing: '审核员还没有移除任何消息。',
    noCategory: '不选',
    incidents: '事件',
    removed: (count: number) => `已移除 ${count} 条`,
    rate: '误报率',
    nameHint: '如果词库已存在，其他规则会保留。',
    learned: ({ bad, dismissed, ordinary }: Learned['messages']) =>
      `已从 ${bad} 条移除的消息、${dismissed} 条判为误报的消息和 ${ordinary} 条正常消息中学习。`,
    measured: (recall: string, falseAlarms: string) =>
      `在未参与训练的消息中，它命中了 ${recall} 的移除消息和 ${falseAlarms} 的正常消息。`,
  },
});

/** Learns a model from the moderators' decisions, and then previews and applies it like any other change. */
export function LearnDialog({ onClose }: { onClose(): void }) {
  const words = useLearningWords();
  const common = useCommonWords();
  const format = useFormat();
  const sources = useResource<LearningSources>('learning');
  const [learned, setLearned] = useState<Learned>();

  async function draft(form: FormData): Promise<Draft> {
    const name = fieldValue(form, 'name') ?? '';
    const incidents = sources.data?.incidents.map(({ id }) => id).filter((id) => form.has(id));
    const body = {
      category: fieldValue(form, 'category'),
      incidents: incidents?.length ? incidents : undefined,
      falseAlarms: Number(form.get('falseAlarms')),
      action: form.get('action'),
    };
    const answer = await request<Learned>('POST', 'learning', { body, timeoutMs: LEARN_TIMEOUT_MS });
    const { dictionaries } = await request<DictionaryList>('GET', 'dictionaries');
    setLearned(answer);
    const rules = [answer.rule];
    if (dictionaries.some((each) => each.name === name)) return { name, kind: 'patch', patch: { add: rules } };
    const file = new Blob([JSON.stringify({ name, rules })]);
    return { name, kind: 'file', isNew: true, file, options: { fileName: 'model.json' } };
  }

  return (
    <ChangeDialog
      title={words.learn}
      draft={draft}
      summary={learned && <Summary {...learned} />}
      onClose={onClose}
      onApplied={(written) => go(linkTo(['dictionaries', 'rules', written.name]))}
    >
      <p>{words.about}</p>
      <Loaded from={sources}>{(data) => <SourceFields {...data} />}</Loaded>
      <div class="columns">
        <Input
          label={common.dictionary}
          hint={words.nameHint}
          name="name"
          defaultValue="learned"
          pattern={NAME_PATTERN}
          required
        />
        <Select
          label={words.rate}
          name="falseAlarms"
          initial={RATES[1]}
          choices={RATES.map((rate): Choice => [`${rate}`, format.percent(rate)])}
        />
        <Select
          label={common.action}
          name="action"
          choices={RULE_ACTIONS.map((action): Choice => [action, common.actions[action]])}
        />
      </div>
    </ChangeDialog>
  );
}

function SourceFields({ categories, incidents }: LearningSources) {
  const words = useLearningWords();
  const common = useCommonWords();
  if (categories.length + incidents.length === 0) return <Notice>{words.nothing}</Notice>;
  const choices = categories.map(
    ({ category, removed }): Choice => [category, `${category} · ${words.removed(removed)}`],
  );
  return (
    <>
      <Select label={common.category} name="category" choices={[['', words.noCategory], ...choices]} />
      {incidents.length > 0 && (
        <fieldset class="stack">
          <legend>{words.incidents}</legend>
          {incidents.map(({ id, text, removed }) => (
            <Checkbox key={id} name={id}>
              <Text>{text}</Text> <small>{words.removed(removed)}</small>
            </Checkbox>
          ))}
        </fieldset>
      )}
    </>
  );
}

function Summary({ messages, recall, falseAlarms, warnings }: Learned) {
  const words = useLearningWords();
  const format = useFormat();
  return (
    <>
      <p>
        {words.learned(messages)} {words.measured(format.percent(recall), format.percent(falseAlarms))}
      </p>
      {warnings.map((warning) => (
        <Notice key={warning}>
          <GatewayMessage>{warning}</GatewayMessage>
        </Notice>
      ))}
    </>
  );
}
