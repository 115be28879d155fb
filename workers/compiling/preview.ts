import type { Preview, PreviewMessage, PreviewQuery } from '../../shared/dictionary/api.ts';
import { harmWarning } from '../../shared/dictionary/harm-warning.ts';
import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { existing } from '../../shared/dictionary/store/change.ts';
import { readContent } from '../../shared/dictionary/store/delta.ts';
import { planPatch } from '../../shared/dictionary/store/edit.ts';
import type { Head } from '../../shared/dictionary/store/layout.ts';
import { planPush } from '../../shared/dictionary/store/replace.ts';
import { compare } from '../../shared/dictionary/store/snapshot.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { DictionaryView } from '../../shared/dictionary/store/view.ts';
import { amend, type Compiled, compile } from '../../shared/filter/compile.ts';
import { type Filter, type FilterOptions, openFilter, type Result } from '../../shared/filter/filter.ts';
import { type BaseTables, build } from './build.ts';
import { planBuiltin } from './builtins.ts';
import { findHarm, rankTerms } from './harm.ts';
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
const MAX_ALLOW_PHRASES = 20_000;

/** Returns the tables after the change, and in `added` the rules that it brings, with their dictionary's settings. */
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
    const view = await DictionaryView.open(store.blobs, existing(head, name));
    const { items } = await view.page({ list: 'allow', prefix: '', limit: MAX_ALLOW_PHRASES });
    const added = { name, ...view.settings, rules: patch.add, allow: [...(items as string[]), ...patch.allow] };
    return { after, added, rules: size.rules, warnings, difference };
  }
  const { dictionary, warnings, difference } =
    'builtin' in proposal
      ? await planBuiltin(store, head, name)
      : await planPush(store, head, proposal.dictionary, task);
  const all = [dictionary];
  for (const version of head.versions) if (version.name !== name) all.push(await readContent(version, read));
  const after = compile(all.sort((a, b) => compare(a.name, b.name)));
  const readWarnings = 'warnings' in proposal ? proposal.warnings : [];
  return {
    after,
    added: dictionary,
    rules: dictionary.rules.length,
    warnings: [...readWarnings, ...warnings],
    difference,
  };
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
  const newTerms: string[][] = [];
  for (const { text, room, roles } of messages) {
    const [was, now] = [before.check(text, { room, roles }), after.check(text, { room, roles })];
    if (was.action === now.action && was.text === now.text) continue;
    const effect = effects[was.action === 'allow' ? 'newlyHit' : now.action === 'allow' ? 'released' : 'altered'];
    effect.count++;
    newTerms.push(outcomeOf(now).terms.filter((term) => !was.hits.some((hit) => hit.term === term)));
    if (effect.examples.length < limit && !effect.examples.some((example) => example.text === text)) {
      effect.examples.push({ text, room, before: outcomeOf(was), after: outcomeOf(now) });
    }
    if (now.action !== 'allow' && texts.size < MAX_TEXTS_FOR_WORDS) texts.add(text.slice(0, 1000));
  }
  return { effects: { ...effects, terms: rankTerms(newTerms, limit) }, texts: [...texts] };
}

/** Runs messages through all the dictionaries as they are, and as they would be. */
export async function preview(store: Store, read: ReadBlob, task: PreviewTask, upload: Upload): Promise<Preview> {
  const { name, head, filter, limit, recent } = task;
  const proposal = await readProposedChange(name, upload);
  const { compiled: before } = await build(head, task.base, read);
  const { after, added, ...summary } = await compileChange(store, read, task, proposal, before);

  const messages = proposal.messages ?? recent ?? [];
  if (!proposal.messages && !recent)
    summary.warnings.push('this gateway keeps no messages (HUSHGATE_PREVIEW_MESSAGES is 0)');
  const { effects, texts } = effectsOn(messages, openFilter(before, filter), openFilter(after, filter), limit);
  const harm = findHarm(added, recent);
  if (harm) summary.warnings.push(harmWarning(name, harm));
  return {
    name,
    revision: head.revision,
    ...summary,
    harm,
    source: proposal.messages ? 'request' : 'traffic',
    messages: messages.length,
    ...effects,
    ...findOrdinaryWords({ name, before, after, rules: added.rules, texts, limit }),
  };
}
