import type { Preview, PreviewMessage, PreviewQuery } from '../../shared/dictionary/api.ts';
import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { existing } from '../../shared/dictionary/store/change.ts';
import { readContent } from '../../shared/dictionary/store/delta.ts';
import { planPatch } from '../../shared/dictionary/store/edit.ts';
import type { Head } from '../../shared/dictionary/store/layout.ts';
import { planPush } from '../../shared/dictionary/store/replace.ts';
import { compare } from '../../shared/dictionary/store/snapshot.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { amend, type Compiled, compile } from '../../shared/filter/compile.ts';
import { type Filter, type FilterOptions, openFilter, type Result } from '../../shared/filter/filter.ts';
import { type BaseTables, build } from './build.ts';
import { findOrdinaryWords } from './ordinary-words.ts';
import { type ProposedChange, readProposedChange } from './preview-request.ts';
import type { Upload } from './upload.ts';

export interface PreviewTask extends Pick<PreviewQuery, 'keepSettings' | 'limit'> {
  name: string;
  head: Head;
  /** The gateway's running tables. With them, the current dictionaries need not be compiled again. */
  base: BaseTables | undefined;
  filter: FilterOptions;
  /** The gateway's recent messages, or `undefined` if it keeps none. */
  recent: PreviewMessage[] | undefined;
}

const MAX_TEXTS_FOR_WORDS = 2000;

async function compileChange(
  store: Store,
  read: ReadBlob,
  task: PreviewTask,
  proposal: ProposedChange,
  before: Compiled,
) {
  const { name, head } = task;
  if ('patch' in proposal) {
    const { patch, size, warnings, difference } = await planPatch(store, existing(head, name), proposal.patch);
    const after = amend(before, [{ dictionary: name, ...patch }]);
    return { after, newRules: patch.add, rules: size.rules, warnings, difference };
  }
  const { dictionary, warnings, difference } = await planPush(store, head, proposal.dictionary, task);
  const all = [dictionary];
  for (const version of head.versions) if (version.name !== name) all.push(await readContent(version, read));
  const after = compile(all.sort((a, b) => compare(a.name, b.name)));
  const { rules } = dictionary;
  return { after, newRules: rules, rules: rules.length, warnings: [...proposal.warnings, ...warnings], difference };
}

function effectsOn(messages: PreviewMessage[], before: Filter, after: Filter, limit: number) {
  const none = (): Preview['released'] => ({ count: 0, examples: [] });
  const effects = { newlyHit: none(), released: none(), altered: none() };
  const outcomeOf = ({ action, text, hits }: Result) => ({
    action,
    text,
    terms: [...new Set(hits.map((hit) => hit.term))],
  });
  const texts = new Set<string>();
  for (const { text, room, roles } of messages) {
    const [was, now] = [before.check(text, { room, roles }), after.check(text, { room, roles })];
    if (was.action === now.action && was.text === now.text) continue;
    const effect = effects[was.action === 'allow' ? 'newlyHit' : now.action === 'allow' ? 'released' : 'altered'];
    effect.count++;
    if (effect.examples.length < limit && !effect.examples.some((example) => example.text === text)) {
      effect.examples.push({ text, room, before: outcomeOf(was), after: outcomeOf(now) });
    }
    if (now.action !== 'allow' && texts.size < MAX_TEXTS_FOR_WORDS) texts.add(text.slice(0, 1000));
  }
  return { effects, texts: [...texts] };
}

/** Runs messages through all the dictionaries as they are, and as they would be. */
export async function preview(store: Store, read: ReadBlob, task: PreviewTask, upload: Upload): Promise<Preview> {
  const { name, head, filter, limit, recent } = task;
  const proposal = await readProposedChange(name, upload);
  const { compiled: before } = await build(head, task.base, read);
  const { after, newRules, ...summary } = await compileChange(store, read, task, proposal, before);

  const messages = proposal.messages ?? recent ?? [];
  if (!proposal.messages && !recent)
    summary.warnings.push('this gateway keeps no messages (HUSHGATE_PREVIEW_MESSAGES is 0)');
  const { effects, texts } = effectsOn(messages, openFilter(before, filter), openFilter(after, filter), limit);
  return {
    name,
    revision: head.revision,
    ...summary,
    source: proposal.messages ? 'request' : 'traffic',
    messages: messages.length,
    ...effects,
    ...findOrdinaryWords({ name, before, after, rules: newRules, texts, limit }),
  };
}
