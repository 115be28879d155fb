/** Compiles the stored dictionaries into the tables that the matching threads run. */
import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { patchOf, readContent, readDelta } from '../../shared/dictionary/store/delta.ts';
import { type Head, stateOf, statesOf } from '../../shared/dictionary/store/layout.ts';
import { amend, type Compiled, compile, type Edit } from '../../shared/filter/compile.ts';

/** The tables from a full compile. Later edits are added as a small overlay until the next full compile. */
export interface BaseTables {
  compiled: Compiled;
  /** The state of each dictionary in it, in the order of their names. */
  states: string[];
}

export interface Build {
  base: BaseTables;
  compiled: Compiled;
}

/** Returns each dictionary's edits between `base` and `head`, or `undefined` if more than edits has changed. */
export function editsSince({ states }: BaseTables, { versions }: Head): string[][] | undefined {
  if (states.length !== versions.length) return undefined;
  const trails = versions.map(statesOf);
  const places = trails.map((trail, index) => trail.indexOf(states[index]));
  return places.includes(-1) ? undefined : trails.map((trail, index) => trail.slice(places[index] + 1));
}

export async function compileBase({ versions }: Head, read: ReadBlob): Promise<BaseTables> {
  const dictionaries = [];
  for (const version of versions) dictionaries.push(await readContent(version, read));
  return { compiled: compile(dictionaries), states: versions.map(stateOf) };
}

/** Adds the edits made since `base` as an overlay if that is enough, and otherwise compiles everything again. */
export async function build(head: Head, base: BaseTables | undefined, read: ReadBlob): Promise<Build> {
  const missed = base && editsSince(base, head);
  if (!base || !missed) {
    const fresh = await compileBase(head, read);
    return { base: fresh, compiled: fresh.compiled };
  }
  const edits: Edit[] = [];
  for (const [index, { name }] of head.versions.entries()) {
    if (missed[index].length > 0) edits.push({ dictionary: name, ...patchOf(await readDelta(missed[index], read)) });
  }
  return { base, compiled: edits.length > 0 ? amend(base.compiled, edits) : base.compiled };
}
