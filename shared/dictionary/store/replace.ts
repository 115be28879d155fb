/** Changes to a whole dictionary. Their time grows with its size, so a gateway runs them on a thread. */
import { HushgateError } from '../../errors.ts';
import type { Dictionary } from '../../filter/schema.ts';
import type { Difference, Written } from '../api.ts';
import { type Author, change, checkExpectation, contentAt, existing } from './change.ts';
import { readContent } from './delta.ts';
import { type ComparedRules, differenceOf, NOTHING } from './difference.ts';
import { type Content, type Head, stateOf, versionIn } from './layout.ts';
import { checkTermLengths, checkTotals, entriesOf } from './limits.ts';
import { encodeSnapshot } from './snapshot.ts';
import type { Store } from './store.ts';
import { DictionaryView } from './view.ts';

export interface PushOptions {
  force?: boolean | undefined;
  keepSettings?: boolean | undefined;
  /** This is called with the dictionary that would be stored, and may throw to refuse it. */
  inspect?(dictionary: Dictionary): void;
}

const MAX_REDONE = 10;

function sizeOf({ rules, allow = [] }: Dictionary) {
  return { rules: rules.length, allow: allow.length, entries: entriesOf(rules) + allow.length };
}

export async function upload(store: Store, dictionary: Dictionary): Promise<Content> {
  const snapshot = await store.blobs.put(encodeSnapshot(dictionary));
  const { description } = dictionary;
  return { description, ...sizeOf(dictionary), snapshot, merged: [snapshot.id], edits: [], edited: 0 };
}

/** A damaged dictionary counts as empty, so that it can be replaced. */
async function rulesToCompare(store: Store, content: Content | undefined): Promise<ComparedRules> {
  try {
    return content ? await readContent(content, store.blobs.read) : NOTHING;
  } catch (error) {
    if (error instanceof HushgateError) return NOTHING;
    throw error;
  }
}

export async function differenceBetween(store: Store, before?: Content, after?: Content): Promise<Difference> {
  if (!before || before.snapshot.id !== after?.snapshot.id) {
    return differenceOf(await rulesToCompare(store, before), await rulesToCompare(store, after));
  }
  const views = await Promise.all([before, after].map((content) => DictionaryView.open(store.blobs, content)));
  const edited = (list: 'rules' | 'allow') => new Set(views.flatMap(({ delta }) => [...delta[list].keys()]));
  const editedPart = async (view: DictionaryView) => ({
    rules: await view.find('rules', edited('rules')),
    allow: (await view.find('allow', edited('allow'))) as string[],
  });
  return differenceOf(await editedPart(views[0]), await editedPart(views[1]));
}

/** Works out what pushing `given` would store, and how that differs from the current dictionary. */
export async function planPush(store: Store, head: Head, given: Dictionary, { keepSettings }: PushOptions) {
  const version = versionIn(head, given.name);
  checkTermLengths(given.rules, store.limits);
  checkTotals(head.versions, [...head.versions.filter((each) => each !== version), sizeOf(given)], store.limits);
  const before =
    keepSettings && version ? await readContent(version, store.blobs.read) : await rulesToCompare(store, version);
  const dictionary = keepSettings ? ({ ...before, ...given } as Dictionary) : given;
  const difference = differenceOf(before, dictionary);

  const dropped = difference.settings.filter((field) => !(field in dictionary));
  if (!dictionary.allow && difference.disallowed.count > 0) dropped.push('the allow phrases');
  const warnings = given.rules.length === 0 ? ['the file has no rules'] : [];
  if (dropped.length > 0) warnings.push(`the file drops ${dropped.join(', ')}; --keep-settings would keep them`);
  return { dictionary, difference, warnings };
}

export async function pushDictionary(
  store: Store,
  given: Dictionary,
  options: PushOptions,
  author: Author,
): Promise<Written> {
  const { name } = given;
  const prepare = async (head: Head) => {
    const version = versionIn(head, name);
    if (given.rules.length === 0 && version && version.rules > 0 && !options.force) {
      throw new HushgateError(
        'bad_request',
        `the file has no rules, and would wipe the ${version.rules} of ${JSON.stringify(name)}; ` +
          'if that is meant, add --force (?force=true)',
      );
    }
    const { dictionary, ...rest } = await planPush(store, head, given, options);
    options.inspect?.(dictionary);
    // A list that keeps most rules of a built-in dictionary is still a copy of it, and can be upgraded.
    const edition = version && rest.difference.removed.count < version.rules / 2 ? version.edition : undefined;
    const content = { ...(await upload(store, dictionary)), ...(edition && { edition }) };
    return { ...rest, content, against: version && stateOf(version) };
  };

  // The slow part comes before the commit, and is done again only if this same dictionary changes meanwhile.
  const head = await store.head();
  checkExpectation(head, name, author);
  let prepared = await prepare(head);
  let redone = 0;
  return change(store, name, author, async (head) => {
    const version = versionIn(head, name);
    // If edits keep arriving, a push that keeps nothing of the old dictionary is committed with a slightly stale
    // summary.
    const matters = options.keepSettings || given.rules.length === 0 || redone === 0;
    if (prepared.against !== (version && stateOf(version)) && matters) {
      if (++redone > MAX_REDONE) {
        throw new HushgateError('conflict', `${JSON.stringify(name)} keeps changing under the push; try again`);
      }
      prepared = await prepare(head);
    }
    return { kind: 'push', ...prepared };
  });
}

/**
 * Returns a function that computes a commit's difference. When the commit is retried, the difference is computed again
 * at most once, and only if its dictionary changed, so that other writers cannot delay it for ever.
 */
function differenceFrom(store: Store): (before?: Content, after?: Content) => Promise<Difference> {
  const measured: { against: string | undefined; difference: Difference }[] = [];
  return async (before, after) => {
    const against = before && stateOf(before);
    if (measured.length === 0 || (measured.length === 1 && measured[0].against !== against)) {
      measured.unshift({ against, difference: await differenceBetween(store, before, after) });
    }
    return measured[0].difference;
  };
}

export function rollBackDictionary(store: Store, name: string, to: number, author: Author): Promise<Written> {
  const measure = differenceFrom(store);
  return change(store, name, author, async (head) => {
    const content = await contentAt(store, head, name, to);
    return { kind: 'rollback', to, content, difference: await measure(versionIn(head, name), content) };
  });
}

export function deleteDictionary(store: Store, name: string, author: Author): Promise<Written> {
  const measure = differenceFrom(store);
  return change(store, name, author, async (head) => ({
    kind: 'delete',
    difference: await measure(existing(head, name)),
    warnings: head.versions.length === 1 ? ['that was the last dictionary: every message is now allowed'] : [],
  }));
}
