// Recognizes regular expressions among terms, and converts those of other filters into rules.
import type { Rule } from '../../filter/schema.ts';

/** These are signs of an expression that disguised spellings such as `a$$`, `f*ck` and `sh!+` do not have. */
const SIGNS = [
  /\\[bdsw](?![a-z]{2})|^\\b|\\p\{|\\\.\w/i,
  /[a-z\]]\[[!-Z\\^-~]+\]|\[[!-Z\\^-~]+\]([[+*?{]|[a-z]+$)/,
  /\(\?|\([^()|]+\|[^()]+\)|\w\)[?+*]/,
  /[^.]\.[*+?][^*.]|[.\])]\{\d+(,\d*)?\}|\{\d+,\d*\}/,
  /^\^.+\$$|^\/.+\/[gimsu]+$/,
];
const SLASHED = /^\/(.+)\/[gimsuxy]*$/;
const SPECIAL = /[\\^$.|?*+()[\]{}]/;
/** `\b` alone would miss a word that begins or ends with a symbol, such as `@ss`. */
const WORD_START = String.raw`(?:\b|^|\s\B)`;
const WORD_END = String.raw`(?:\b|$|\s)`;

export const looksLikeExpression = (text: string): boolean =>
  /[\\[({^/.]/.test(text) && text.length <= 1000 && SIGNS.some((sign) => sign.test(text));

/** Tells whether enough of a list's entries look like expressions for all of them to be read as such. */
export function areExpressions(entries: readonly string[]): boolean {
  const count = entries.filter(looksLikeExpression).length;
  return count >= Math.max(Math.min(2, entries.length), entries.length / 3, 1);
}

/**
 * Makes a rule of an expression, which ignores case. An entry with no special character becomes a plain term. Lists of
 * expressions are written to be tried on each word, so `^` and `$` become word edges unless `keepsAnchors` is set.
 */
export function ruleOfExpression(written: string, { keepsAnchors = false } = {}): Exclude<Rule, string> {
  const source = SLASHED.exec(written)?.[1] ?? written;
  if (!SPECIAL.test(source)) return { term: source };
  const [, flags = '(?i)', body] = /^(\(\?-?[a-z]+\))?(.*)$/s.exec(source) ?? [];
  const edged = body.replace(/^\^/, () => WORD_START).replace(/(?<!\\)\$$/, () => WORD_END);
  return { regex: flags + (keepsAnchors ? body : edged) };
}
