/**
 * Translates the gateway's errors and warnings, which are always sent in English. As in gettext, the English text is
 * the key, so the gateway needs no codes for its messages. This file does not use the DOM, so it can be tested in Node.
 */
import { DICTIONARIES } from './zh/dictionaries.ts';
import { LEARNING } from './zh/learning.ts';
import { POLICY } from './zh/policy.ts';
import { REQUESTS } from './zh/requests.ts';
import { REVIEW } from './zh/review.ts';
import { WORD_LISTS } from './zh/word-lists.ts';

/**
 * Maps clauses to Chinese. In the English, `{}` stands for a value that is copied, and `{*}` for text that is
 * translated in turn. In the Chinese, `{1}` and `{2}` stand for these in their English order.
 */
const CHINESE_MESSAGES: Record<string, string> = {
  ...REQUESTS,
  ...REVIEW,
  ...POLICY,
  ...DICTIONARIES,
  ...WORD_LISTS,
  ...LEARNING,
};

/** A message is built from clauses, and each is translated by itself. */
const SEPARATORS = { '; ': '；', ': ': '：' };
/** Longer text is not translated, which bounds the time that the patterns can take. */
const MAX_LENGTH = 1000;

const escapeRegExp = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** The entries with the most fixed text come first, so that the most specific one wins. */
const PATTERNS = Object.entries(CHINESE_MESSAGES)
  .map(([english, chinese]) => {
    const fixed = english.split(/\{[*]?\}/);
    const isClause = [...english.matchAll(/\{([*]?)\}/g)].map(([, star]) => star === '*');
    // A value may hold a separator only inside quotation marks.
    const holes = isClause.map((clause) => (clause ? '(.+)' : '((?:"(?:[^"\\\\]|\\\\.)*"|[^";:]|[;:](?! ))+?)'));
    const source = fixed.map((part, index) => escapeRegExp(part) + (holes[index] ?? '')).join('');
    return { pattern: new RegExp(`^${source}$`, 's'), isClause, chinese, weight: fixed.join('').length };
  })
  .sort((a, b) => b.weight - a.weight);

/** Returns the message in Chinese, or `undefined` if any part of it has no translation. */
export function inChinese(message: string): string | undefined {
  if (message.length > MAX_LENGTH) return undefined;
  const known = new Map<string, string | undefined>();
  const translate = (text: string): string | undefined => {
    if (!known.has(text)) known.set(text, translateWhole(text, translate) ?? translateClauses(text, translate));
    return known.get(text);
  };
  return translate(message);
}

type Translate = (text: string) => string | undefined;

function translateWhole(text: string, translate: Translate): string | undefined {
  if (/^"(?:[^"\\]|\\.)*"$/.test(text)) return text;
  for (const { pattern, isClause, chinese } of PATTERNS) {
    const values = pattern
      .exec(text)
      ?.slice(1)
      .map((value, index) => (isClause[index] ? translate(value) : value));
    if (values?.every((value) => value !== undefined)) return chinese.replace(/\{(\d)\}/g, (_, n) => values[n - 1]);
  }
  return undefined;
}

function translateClauses(text: string, translate: Translate): string | undefined {
  for (const { 0: separator, index } of text.matchAll(/[;:] /g)) {
    const first = translate(text.slice(0, index));
    const rest = first && translate(text.slice(index + separator.length));
    if (rest) return first + SEPARATORS[separator as keyof typeof SEPARATORS] + rest;
  }
  return undefined;
}
