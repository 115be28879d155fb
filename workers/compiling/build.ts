/** From what the store holds to what the matching threads run. */
import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { patchOf, readContent, readDelta } from '../../shared/dictionary/store/delta.ts';
import { type Head, stateOf, trailOf } from '../../shared/dictionary/store/layout.ts';
import { amend, type Compiled, compile, type Edit } from '../../shared/filter/compile.ts';

/** A full compile. Later edits lie over it, until the next. */
export interface Base {
  compiled: Compiled;
  /** The state of each dictionary in it, in the order of their names. */
  states: string[];
}

export interface Build {
  base: Base;
  compiled: Compiled;
}

/** For each dictionary, the edits that lead from `base` to `head`; `undefined` if edits alone do not get there. */
export function editsSince({ states }: Base, { versions }: Head): string[][] | undefined {
  if (states.length !== versions.length) return undefined;
  const trails = versions.map(trailOf);
  const places = trails.map((trail, index) => trail.indexOf(states[index]));
  return places.includes(-1) ? undefined : trails.map((trail, index) => trail.slice(places[index] + 1));
}

export async function compileBase({ versions }: Head, read: ReadBlob): Promise<Base> {
  const dictionaries = [];
  for (const version of versions) dictionaries.push(await readContent(version, read));
  return { compiled: compile(dictionaries), states: versions.map(stateOf) };
}

/** Lays the edits since `base` over it if that is enough, and compiles afresh if not. */
export async function build(head: Head, base: Base | undefined, read: ReadBlob): Promise<Build> {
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
