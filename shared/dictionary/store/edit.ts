import { HushgateError } from '../../errors.ts';
import { faultOfAllow, faultOfRule, type Rule, type RuleDefaults } from '../../filter/schema.ts';
import { MAX_PATCH_ENTRIES, type Patch, type Written } from '../api.ts';
import { type Author, change, existing } from './change.ts';
import { type Delta, deltaOf, encodeEdit, patchOf } from './delta.ts';
import { byKey, differenceOf, isSameRule, namedInWarning } from './difference.ts';
import { type Content, stateOf } from './layout.ts';
import { checkTermLengths, entriesOf } from './limits.ts';
import { isOverdue } from './merge.ts';
import { LISTS } from './snapshot.ts';
import type { Store } from './store.ts';
import { DictionaryView } from './view.ts';

function checkPatch({ add = [], remove = [], allow = [], disallow = [] }: Patch, defaults?: RuleDefaults): void {
  const entries = add.length + remove.length + allow.length + disallow.length;
  if (entries === 0) throw new HushgateError('bad_request', 'give something to "add", "remove", "allow" or "disallow"');
  if (entries > MAX_PATCH_ENTRIES) {
    throw new HushgateError('too_large', `an edit is limited to ${MAX_PATCH_ENTRIES} entries; push the whole list`);
  }
  const check = (field: string, items: Rule[], faultOf: (item: Rule) => string | undefined) => {
    for (const [index, item] of items.entries()) {
      const fault = faultOf(item);
      if (fault) throw new HushgateError('bad_request', `"${field}", item ${index + 1}: ${fault}`);
    }
  };
  check('add', add, (rule) => faultOfRule(rule, defaults));
  // A pair is identified by its words, so it can be removed without giving its distance.
  check('remove', remove, (rule) => faultOfRule(rule, { within: 0 }));
  check('allow', allow, faultOfAllow);
  check('disallow', disallow, faultOfAllow);
}

/**
 * Removes the entries of `wanted` that would change nothing, and returns the stored rules that the others replace or
 * remove.
 */
async function dropUnchanged(
  view: DictionaryView,
  list: keyof Delta,
  wanted: Delta[keyof Delta],
  warnings: string[],
): Promise<Rule[]> {
  const stored = byKey(await view.find(list, new Set(wanted.keys())));
  const [absent, present, replaced]: string[][] = [[], [], []];
  for (const [key, { rule, isPresent }] of wanted) {
    const was = stored.get(key);
    if (was === undefined) {
      if (!isPresent) absent.push(key);
    } else if (isPresent) (!Array.isArray(was) && isSameRule(was, rule) ? present : replaced).push(key);
  }
  for (const key of [...absent, ...present]) wanted.delete(key);
  warnings.push(
    ...namedInWarning(
      absent,
      list === 'rules' ? 'not in the dictionary (case and wildcards count)' : 'not an allow phrase',
    ),
    ...namedInWarning(present, list === 'rules' ? 'already in the dictionary' : 'already allowed'),
    ...namedInWarning(replaced, 'takes the place of an earlier rule'),
  );
  return [...wanted.keys()].flatMap((key) => stored.get(key) ?? []);
}

/** Works out what a patch would change in a dictionary, without writing anything. */
export async function planPatch(store: Store, content: Content, asked: Patch) {
  const view = await DictionaryView.open(store.blobs, content);
  checkPatch(asked, view.settings.defaults);
  checkTermLengths(asked.add ?? [], store.limits);
  const delta = deltaOf([asked]);
  const warnings: string[] = [];
  const rules = await dropUnchanged(view, 'rules', delta.rules, warnings);
  const allow = (await dropUnchanged(view, 'allow', delta.allow, warnings)) as string[];
  const patch = patchOf(delta);
  return {
    patch,
    warnings,
    difference: differenceOf({ rules, allow }, { rules: patch.add, allow: patch.allow }),
    edited: LISTS.reduce((sum, list) => sum + delta[list].size, 0),
    size: {
      rules: content.rules - rules.length + patch.add.length,
      allow: content.allow - allow.length + patch.allow.length,
      entries: content.entries - entriesOf(rules) - allow.length + entriesOf(patch.add) + patch.allow.length,
    },
  };
}

/** Adds and removes rules and allow phrases. An edit that changes nothing makes no revision, so it is safe to repeat. */
export function editDictionary(store: Store, name: string, asked: Patch, author: Author): Promise<Written> {
  return change(store, name, author, async (head) => {
    const before = existing(head, name);
    const { patch, warnings, difference, edited, size } = await planPatch(store, before, asked);
    if (edited === 0) return { warnings };
    if (isOverdue(before)) throw new HushgateError('unavailable', 'earlier edits are still being merged; try again');
    const { id } = await store.blobs.put(encodeEdit(stateOf(before), patch));
    const content = { ...before, ...size, edits: [...before.edits, id], edited: before.edited + edited };
    return { kind: 'edit', content, difference, warnings };
  });
}
