import { type Dictionary, type Rule, ruleKey } from '../../filter/schema.ts';
import type { Patch } from '../api.ts';
import type { ReadBlob } from './blobs.ts';
import type { Content } from './layout.ts';
import { decodeSnapshot, type ListName } from './snapshot.ts';

/** What edits have made of each key that they name: the rule that stands now, or none. In the order of their edits. */
export type Delta = Record<ListName, Map<string, { rule: Rule; stands: boolean }>>;

/** An edit's blob names the state before it, so that its id stands for all that led to it. */
export const encodeEdit = (after: string, patch: Patch): string[] => [JSON.stringify({ after, ...patch })];

export function deltaOf(patches: readonly Patch[]): Delta {
  const delta: Delta = { rules: new Map(), allow: new Map() };
  const note = (list: ListName, rules: readonly Rule[] = [], stands: boolean) => {
    for (const rule of rules) {
      const key = ruleKey(rule);
      delta[list].delete(key);
      delta[list].set(key, { rule, stands });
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

/** The one patch that does what the delta's edits did together. */
export function patchOf(delta: Delta): Required<Patch> {
  const pick = (list: ListName, wanted: boolean) =>
    [...delta[list].values()].flatMap(({ rule, stands }) => (stands === wanted ? [rule] : []));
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
