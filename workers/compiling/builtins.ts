/** Copies built-in dictionaries into the store, and merges later editions into those copies. */

import type { Written } from '../../shared/dictionary/api.ts';
import { builtinDictionaries } from '../../shared/dictionary/builtin.ts';
import { builtinsIn, editionDigest, firstEdition } from '../../shared/dictionary/editions.ts';
import { type Author, change, existing, writeOf } from '../../shared/dictionary/store/change.ts';
import { readContent } from '../../shared/dictionary/store/delta.ts';
import { differenceOf, NOTHING, namedInWarning } from '../../shared/dictionary/store/difference.ts';
import { type Content, digestOf, type Head, versionIn } from '../../shared/dictionary/store/layout.ts';
import { upload } from '../../shared/dictionary/store/replace.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Dictionary } from '../../shared/filter/schema.ts';
import { mergeEdition } from './merge-edition.ts';

/** Stores `dictionary` together with the edition that it comes from, against which the next upgrade finds the edits. */
async function uploadCopy(store: Store, dictionary: Dictionary, edition: Dictionary): Promise<Content> {
  const { id } = await store.blobs.put([JSON.stringify(edition)]);
  return { ...(await upload(store, dictionary)), edition: { id, digest: editionDigest(edition.name) } };
}

/** Makes revision 1 of a new store. Gateways that start together may all try. */
export async function seedStore(store: Store, dictionaries: Dictionary[]): Promise<void> {
  await store.commit(async (head) => {
    if (head.revision > 0) return undefined;
    const writes = [];
    for (const dictionary of dictionaries) {
      const content = await uploadCopy(store, dictionary, dictionary);
      const difference = differenceOf(NOTHING, dictionary);
      writes.push(writeOf(dictionary.name, { kind: 'builtin', content, difference }, 1, 'hushgate'));
    }
    // The stamp comes from the content, so that two stores with the same built-in dictionaries count as the same store.
    const stamp = digestOf(writes.map(({ version }) => version?.snapshot.id ?? '').sort());
    return { revisionId: { revision: 1, stamp }, writes };
  });
}

function notACopy(name: string): HushgateError {
  const advice = 'save it under another name and delete it, then add the built-in one with "hushgate dict use"';
  return new HushgateError('conflict', `${JSON.stringify(name)} is your own dictionary, not a built-in one; ${advice}`);
}

/** Works out what a dictionary holds once it follows this release's edition. Without a copy, that is the edition. */
export async function planBuiltin(store: Store, head: Head, name: string) {
  const [latest] = builtinDictionaries([name]);
  const version = versionIn(head, name);
  if (!version) return { latest, dictionary: latest, difference: differenceOf(NOTHING, latest), warnings: [] };

  const earlier: Dictionary | undefined = version.edition
    ? JSON.parse((await store.blobs.read(version.edition.id))[0])
    : firstEdition(name);
  if (!earlier) throw notACopy(name);
  const copy = await readContent(version, store.blobs.read);
  const { merged, conflicts } = mergeEdition({ earlier, copy, latest });
  const warnings = namedInWarning(conflicts, 'changed by you and by this release, and kept as you have it');
  return { latest, dictionary: merged, difference: differenceOf(copy, merged), warnings };
}

/** `use` adds a built-in dictionary that is not in the store, and `upgrade` brings a copy up to date. Both can be repeated. */
export function applyBuiltin(store: Store, name: string, step: 'use' | 'upgrade', author: Author): Promise<Written> {
  return change(store, name, author, async (head) => {
    const state = builtinsIn(head).find((each) => each.name === name)?.state;
    if (step === 'upgrade' && state === 'unused') existing(head, name);
    if (state === 'current') return { warnings: [`${JSON.stringify(name)} is in use and up to date`] };
    if (step === 'use' && state === 'replaced') throw notACopy(name);
    if (step === 'use' && state === 'upgradable') {
      return { warnings: [`${JSON.stringify(name)} is in use already; "hushgate dict upgrade" brings it up to date`] };
    }
    const { latest, dictionary, ...outcome } = await planBuiltin(store, head, name);
    return { kind: 'builtin', content: await uploadCopy(store, dictionary, latest), ...outcome };
  });
}
