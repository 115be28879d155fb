import { type Dictionary, type Rule, ruleKey } from '../../filter/schema.ts';
import type { Patch } from '../api.ts';
import type { ReadBlob } from './blobs.ts';
import type { Content } from './layout.ts';
import { decodeSnapshot, type ListName } from './snapshot.ts';
import { fromStored, toStored } from './stored-rule.ts';

/**
 * The net effect of some edits. For each key that they name, it has the rule and whether it was last added or removed,
 * in the order of the edits.
 */
export type Delta = Record<ListName, Map<string, { rule: Rule; isPresent: boolean }>>;

/** Encodes an edit. The blob names the state before it, so its id also identifies all the earlier changes. */
export const encodeEdit = (after: string, patch: Patch): string[] => [
  JSON.stringify({ after, ...patch, add: patch.add?.map(toStored), remove: patch.remove?.map(toStored) }),
];

export function deltaOf(patches: readonly Patch[]): Delta {
  const delta: Delta = { rules: new Map(), allow: new Map() };
  const note = (list: ListName, rules: readonly Rule[] = [], isPresent: boolean) => {
    for (const rule of rules.map(fromStored)) {
      const key = ruleKey(rule);
      delta[list].delete(key);
      delta[list].set(key, { rule, isPresent });
    }
  };
  for (const { add, remove, allow, disallow } of patches) {
    note('rules', remove, false);
    note('rules', add, true);
    note('allow', disallow, false);
    note('allow', allow, true);
  }
  return delta;
}

export async function readDelta(edits: readonly string[], read: ReadBlob): Promise<Delta> {
  return deltaOf(await Promise.all(edits.map(async (id): Promise<Patch> => JSON.parse((await read(id))[0]))));
}

/** Returns one patch that has the same effect as all the delta's edits. */
export function patchOf(delta: Delta): Required<Patch> {
  const pick = (list: ListName, wanted: boolean) =>
    [...delta[list].values()].flatMap(({ rule, isPresent }) => (isPresent === wanted ? [rule] : []));
  return {
    add: pick('rules', true),
    remove: pick('rules', false),
    allow: pick('allow', true) as string[],
    disallow: pick('allow', false) as string[],
  };
}

export async function readContent({ snapshot, edits }: Content, read: ReadBlob): Promise<Dictionary> {
  const delta = await readDelta(edits, read);
  const dictionary = decodeSnapshot(await read(snapshot.id));
  const { add, allow } = patchOf(delta);
  if (delta.rules.size > 0) {
    dictionary.rules = dictionary.rules.filter((rule) => !delta.rules.has(ruleKey(rule))).concat(add);
  }
  if (delta.allow.size > 0) {
    dictionary.allow = (dictionary.allow ?? []).filter((phrase) => !delta.allow.has(phrase)).concat(allow);
  }
  return dictionary;
}
