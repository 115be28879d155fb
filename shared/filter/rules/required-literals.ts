// Most expressions cannot match without some literal text. The automaton looks for that text in its one pass, and the
// expression runs only where it is found.
import { RE2JS } from '#regex-engine';
import { NOT_PLAIN, plainUnit } from '../characters/fold.ts';
import { FILLER, UNSPACED } from '../characters/unit.ts';

/** The regex engine works out which strings a match must contain, and keeps them as a tree of these nodes. */
interface Requirement {
  type: number;
  str: string;
  subs: Requirement[];
}
const Type = { exact: 1, all: 2, any: 3 };

/** This matches a group of flags. It also matches escapes and classes, so that nothing inside them is taken for one. */
const FLAGS = /\\Q.*?(?:\\E|$)|\\.|\[\^?\]?(?:\[:.*?:\]|\\.|[^\]])*\]|\(\?([a-zA-Z-]+)([:)])/gs;
/** A mark that follows one of these characters does not change how it folds. */
const STABLE_END = /[\0-\x7f\p{sc=Han}]$/u;
const GREEK = /\p{sc=Greek}/u;

/** The engine requires no string where case is ignored. The automaton ignores case anyway, so flags are left out. */
function withoutFlags(source: string): string {
  return source.replace(FLAGS, (whole, flags?: string, end?: string) => {
    if (flags === undefined) return whole;
    return end === ':' ? '(?:' : '';
  });
}

/** Counts the letters and digits of a literal. A Chinese character counts as two. */
function weightOf(literal: string): number {
  const units = literal.split('').map((character) => plainUnit(character.charCodeAt(0)));
  return units.reduce((sum, unit) => sum + (unit & FILLER ? 0 : unit & UNSPACED ? 2 : 1), 0);
}

/** Returns the best part of a literal that folds in the same way in every text. */
function stablePart(literal: string): string {
  const parts = [''];
  for (const character of literal.split('')) {
    if (plainUnit(character.charCodeAt(0)) === NOT_PLAIN || GREEK.test(character)) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts
    .map((part) => (STABLE_END.test(part) ? part : part.slice(0, -1)))
    .reduce((best, part) => (weightOf(part) > weightOf(best) ? part : best));
}

/** A list is as selective as its shortest literal. */
const weightOfList = (literals: string[]) => (literals.length > 0 ? Math.min(...literals.map(weightOf)) : 0);

function literalsOf({ type, str, subs }: Requirement): string[] {
  if (type === Type.exact) return [stablePart(str)];
  const lists = subs.map(literalsOf);
  if (type === Type.any) return lists.some((list) => list.length === 0) ? [] : lists.flat();
  if (type !== Type.all) return [];
  return lists.reduce((best, list) => (weightOfList(list) > weightOfList(best) ? list : best), []);
}

/** Returns some strings of which every match contains one, apart from case. The list is empty if there are none. */
export function requiredLiterals(source: string): string[] {
  let requirement: Requirement | null;
  try {
    requirement = RE2JS.compile(withoutFlags(source)).re2().prefilter;
  } catch {
    // An expression such as `a*(?i)*` is valid only with its flags. It runs on every text.
    return [];
  }
  const literals = requirement ? literalsOf(requirement) : [];
  return weightOfList(literals) > 0 ? literals : [];
}
