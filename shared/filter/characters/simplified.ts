/// <reference path="./opencc.d.ts" />
import hongKong from 'opencc-js/dict/HKVariantsRev';
import traditional from 'opencc-js/dict/TSCharacters';
import taiwan from 'opencc-js/dict/TWVariantsRev';
import { codeOf } from './unit.ts';

let table: Map<number, number> | undefined;

function pairsOf(source: string): [number, number][] {
  return source.split('|').map((pair) => [codeOf(pair), codeOf(pair.slice(pair.indexOf(' ') + 1))]);
}

function load(): Map<number, number> {
  const simplified = new Map(pairsOf(traditional));
  const targets = new Set(simplified.values());
  for (const [regional, standard] of [...pairsOf(taiwan), ...pairsOf(hongKong)]) {
    if (!simplified.has(regional) && !targets.has(regional)) simplified.set(regional, standard);
  }
  // A few characters simplify in two steps.
  for (const [from, to] of simplified) simplified.set(from, simplified.get(to) ?? to);
  return simplified;
}

/** Returns the Simplified form of a Chinese character, according to OpenCC's character tables. */
export function simplify(code: number): number {
  table ??= load();
  return table.get(code) ?? code;
}
