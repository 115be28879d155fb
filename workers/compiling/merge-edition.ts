// Merges a new edition of a built-in dictionary into the operator's copy of an earlier one.
import { isDeepStrictEqual } from 'node:util';
import { byKey, isSameGroup, labelOf } from '../../shared/dictionary/store/difference.ts';
import type { Dictionary, Rule } from '../../shared/filter/schema.ts';
import { parseTerm } from '../../shared/filter/term.ts';

/** The three states of a list or a dictionary: the edition that was copied, the operator's copy, and the new edition. */
export type Sides<Value> = Record<'earlier' | 'copy' | 'latest', Value>;

/** Wherever the operator has changed something, their version stays. Everything else follows the new edition. */
function choose<Value>({ earlier, copy, latest }: Sides<Value>, isSame: (a: Value, b: Value) => boolean) {
  if (isSame(copy, earlier)) return { value: latest, isConflict: false };
  return { value: copy, isConflict: !isSame(latest, earlier) && !isSame(latest, copy) };
}

function mergeRules(sides: Sides<readonly Rule[]>, conflicts: string[]): Rule[] {
  const [earlier, copy, latest] = [byKey(sides.earlier), byKey(sides.copy), byKey(sides.latest)];
  const isSame = (a?: Rule | Rule[], b?: Rule | Rule[]) => (a && b ? isSameGroup(a, b) : a === b);
  // A term that the operator removed must not come back with other wildcards.
  const removed = new Set([...earlier.keys()].filter((key) => !copy.has(key)).map((key) => parseTerm(key).text));
  return [...new Set([...latest.keys(), ...copy.keys()])].flatMap((key) => {
    const isRespelled = !earlier.has(key) && !copy.has(key) && removed.has(parseTerm(key).text);
    const { value, isConflict } = choose(
      { earlier: earlier.get(key), copy: copy.get(key), latest: latest.get(key) },
      isSame,
    );
    if (isConflict || isRespelled) conflicts.push(labelOf(key));
    return isRespelled ? [] : (value ?? []);
  });
}

/** Returns the merged dictionary, and the rules and settings that both sides changed. In those the copy wins. */
export function mergeEdition({ earlier, copy, latest }: Sides<Dictionary>): {
  merged: Dictionary;
  conflicts: string[];
} {
  const conflicts: string[] = [];
  const rules = mergeRules({ earlier: earlier.rules, copy: copy.rules, latest: latest.rules }, conflicts);
  const phrases = { earlier: earlier.allow ?? [], copy: copy.allow ?? [], latest: latest.allow ?? [] };
  const merged: Dictionary = { name: copy.name, rules, allow: mergeRules(phrases, conflicts) as string[] };
  for (const field of Object.keys({ ...latest, ...copy }) as (keyof Dictionary)[]) {
    if (field in merged) continue;
    const sides = { earlier: earlier[field], copy: copy[field], latest: latest[field] };
    const { value, isConflict } = choose(sides, isDeepStrictEqual);
    if (isConflict) conflicts.push(field);
    if (value !== undefined) Object.assign(merged, { [field]: value });
  }
  return { merged, conflicts };
}
