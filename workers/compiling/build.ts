/** Compiles the stored dictionaries into the tables that the matching threads run. */
import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { patchOf, readContent, readDelta } from '../../shared/dictionary/store/delta.ts';
import { type Head, rulesIn, stateOf, statesOf } from '../../shared/dictionary/store/layout.ts';
import { amend, type Compiled, compile, type Edit, recompose } from '../../shared/filter/compile.ts';

/** The tables from a full compile. Later changes are added as a small overlay until the next full compile. */
export interface BaseTables {
  compiled: Compiled;
  /** The state of each dictionary in it, in the order of their names. */
  states: string[];
}

export interface Build {
  base: BaseTables;
  compiled: Compiled;
}

/** Says how a dictionary differs from the base tables. */
interface Change {
  /** Its index in the base tables, or -1 if it is new or was replaced. */
  baseIndex: number;
  /** Its edits since the base tables were compiled. */
  edits: string[];
}

/**
 * Whole dictionaries go into the overlay only if they are small and the others are large. Otherwise compiling
 * everything costs little more, and saves a second scan of each message.
 */
const WHOLE_IN_OVERLAY = { maxRules: 50_000, minOtherRules: 100_000 };

/** Tells whether a dictionary was added, replaced or deleted since the base tables were compiled. */
export const isRecomposed = ({ states }: BaseTables, changes: Change[]): boolean =>
  changes.length !== states.length || changes.some(({ baseIndex }) => baseIndex < 0);

/** Returns how each dictionary of `head` differs from `base`, or `undefined` if everything must be compiled again. */
export function changesSince(base: BaseTables, head: Head): Change[] | undefined {
  const changes = head.versions.map((version): Change => {
    const baseIndex = base.compiled.dictionaries.findIndex(({ name }) => name === version.name);
    const trail = statesOf(version);
    const place = trail.indexOf(base.states[baseIndex]);
    return place < 0 ? { baseIndex: -1, edits: [] } : { baseIndex, edits: trail.slice(place + 1) };
  });
  if (!isRecomposed(base, changes)) return changes;
  const whole = rulesIn({ ...head, versions: head.versions.filter((_, index) => changes[index].baseIndex < 0) });
  const { maxRules, minOtherRules } = WHOLE_IN_OVERLAY;
  return whole <= maxRules && rulesIn(head) - whole >= minOtherRules ? changes : undefined;
}

export async function compileBase({ versions }: Head, read: ReadBlob): Promise<BaseTables> {
  const dictionaries = [];
  for (const version of versions) dictionaries.push(await readContent(version, read));
  return { compiled: compile(dictionaries), states: versions.map(stateOf) };
}

/** Adds the changes made since `base` as an overlay if that is enough, and otherwise compiles everything again. */
export async function build(head: Head, base: BaseTables | undefined, read: ReadBlob): Promise<Build> {
  const changes = base && changesSince(base, head);
  if (!base || !changes) {
    const fresh = await compileBase(head, read);
    return { base: fresh, compiled: fresh.compiled };
  }
  const edits: Edit[] = [];
  const wanted = [];
  for (const [index, version] of head.versions.entries()) {
    const { baseIndex, edits: missed } = changes[index];
    wanted.push(baseIndex < 0 ? await readContent(version, read) : baseIndex);
    if (missed.length > 0) edits.push({ dictionary: version.name, ...patchOf(await readDelta(missed, read)) });
  }
  const compiled = isRecomposed(base, changes) ? recompose(base.compiled, wanted) : base.compiled;
  return { base, compiled: edits.length > 0 ? amend(compiled, edits) : compiled };
}
