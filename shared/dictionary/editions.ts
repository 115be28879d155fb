// An edition is a built-in dictionary as one release ships it. A stored copy records the edition that it came from.
import { readBuiltinFiles, readBuiltinSubfolder } from '../builtin-files.ts';
import type { Dictionary } from '../filter/schema.ts';
import type { Builtin } from './api.ts';
import { builtinNames } from './builtin.ts';
import { parseBuiltin } from './builtin-format.ts';
import { digestOf, type Head, type Version, versionIn } from './store/layout.ts';

interface Shipped {
  name: string;
  description: string;
  /** The digest of the dictionary's files. */
  digest: string;
  /** The description that it had in version 0.1.0, if it was there. */
  firstDescription: string | undefined;
}

let shipped: Shipped[] | undefined;

/** Version 0.1.0 did not record what it copied into a store, so its files are shipped in this folder for comparison. */
const FIRST_EDITION = 'first-edition';

const firstFiles = (name: string) => readBuiltinSubfolder(name, FIRST_EDITION);

export function firstEdition(name: string): Dictionary | undefined {
  const files = firstFiles(name);
  return files && parseBuiltin(name, files);
}

function shippedEditions(): Shipped[] {
  shipped ??= builtinNames().map((name) => {
    const files = readBuiltinFiles(name);
    const description = files.get('description')?.trim() ?? '';
    return {
      name,
      description,
      digest: digestOf([...files].flat()),
      firstDescription: firstFiles(name)?.get('description')?.trim(),
    };
  });
  return shipped;
}

export const editionDigest = (name: string): string =>
  shippedEditions().find((each) => each.name === name)?.digest ?? '';

function stateOf({ digest, firstDescription }: Shipped, version: Version | undefined): Builtin['state'] {
  if (!version) return 'unused';
  if (version.edition) return version.edition.digest === digest ? 'current' : 'upgradable';
  return firstDescription !== undefined && version.description === firstDescription ? 'upgradable' : 'replaced';
}

/** Says of each built-in dictionary whether the store has a copy, and whether this release has another edition. */
export function builtinsIn(head: Head): Builtin[] {
  return shippedEditions().map((edition) => {
    const { name, description } = edition;
    return { name, description, state: stateOf(edition, versionIn(head, name)) };
  });
}
