import { readContent } from './delta.ts';
import { type Content, stateOf, type Version, versionIn } from './layout.ts';
import { encodeSnapshot } from './snapshot.ts';
import type { Store } from './store.ts';

/** Every edit reads the edits before it, so they are merged into a new snapshot once there are this many. */
const DUE = { edits: 200, edited: 4000 };
/** If this many edits are still unmerged, new edits are refused. */
const OVERDUE = { edits: 5000, edited: 200_000 };

export const isDue = ({ edits, edited }: Content): boolean => edits.length >= DUE.edits || edited >= DUE.edited;

export const isOverdue = ({ edits, edited }: Content): boolean =>
  edits.length >= OVERDUE.edits || edited >= OVERDUE.edited;

/**
 * Merges edits into a new snapshot, without changing a rule or making a revision. Edits made meanwhile are kept on top
 * of it.
 */
export async function mergeEdits(store: Store, merging: Version): Promise<void> {
  const snapshot = await store.blobs.put(encodeSnapshot(await readContent(merging, store.blobs.read)));
  await store.commit(async (head) => {
    const now = versionIn(head, merging.name);
    const count = merging.edits.length;
    if (now?.edits[count - 1] !== stateOf(merging)) return undefined;
    const version = {
      ...now,
      snapshot,
      merged: [...now.merged.slice(-1), ...merging.edits],
      edits: now.edits.slice(count),
      edited: now.edited - merging.edited,
    };
    return { revisionId: head, writes: [{ name: now.name, version }] };
  });
}
