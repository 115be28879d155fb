import { RE2JS } from '#regex-engine';
import { messageOf } from '../../errors.ts';
import type { Span } from '../result.ts';

const MAX_REGEX_CHARACTERS = 1000;
/** This limits the number of steps that an expression can take for each character of a message. */
const MAX_PROGRAM_STEPS = 2500;

/** Returns the reason why `source` cannot be a regex rule, or undefined if it is valid. */
export function faultOfRegex(source: string): string | undefined {
  if (RE2JS === undefined) return 'this bundle has no regex engine; build it without the condition hushgate-no-regex';
  if (source === '') return 'the expression is empty';
  if (source.length > MAX_REGEX_CHARACTERS)
    return `the expression is over the limit of ${MAX_REGEX_CHARACTERS} characters`;
  try {
    if (RE2JS.compile(source).programSize() <= MAX_PROGRAM_STEPS) return undefined;
    return `the expression unfolds into over ${MAX_PROGRAM_STEPS} steps; use smaller counts in {}`;
  } catch (error) {
    return `${messageOf(error)} (the syntax is RE2's, without back-references or look-around)`;
  }
}

/**
 * One search is linear, but a search for each match need not be: `a*b|a` reads to the end of `aaaa…` every time. So
 * after this many matches, each search starts in a short window, which grows only while it holds no complete match.
 */
const UNWINDOWED_MATCHES = 16;
const FIRST_WINDOW = 64;

function search(regex: RE2JS, text: string, from: number, firstWindow: number): Span | undefined {
  // The slice starts one character early, so that `^` and `\b` behave as they do in the whole text.
  const offset = Math.max(0, from - 1);
  for (let window = firstWindow; ; window *= 2) {
    const limit = Math.min(text.length, from + window);
    const matcher = regex.matcher(text.slice(offset, limit));
    const found = matcher.find(from - offset);
    if (found && (limit === text.length || offset + matcher.end() < limit)) {
      return { start: offset + matcher.start(), end: offset + matcher.end() };
    }
    if (limit === text.length) return undefined;
  }
}

/** Returns a function that finds an expression's matches in the text as typed. Empty matches are left out. */
export function regexFinder(source: string): (text: string) => Span[] {
  let regex: RE2JS | undefined;
  return (text) => {
    regex ??= RE2JS.compile(source);
    const spans: Span[] = [];
    if (!regex.test(text)) return spans;
    for (let from = 0, searches = 0; from < text.length; searches++) {
      const span = search(regex, text, from, searches < UNWINDOWED_MATCHES ? text.length : FIRST_WINDOW);
      if (span === undefined) break;
      if (span.end > span.start) spans.push(span);
      from = Math.max(span.end, span.start + 1);
    }
    return spans;
  };
}
