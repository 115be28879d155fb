// Recognizes and parses JSON, and finds positions in it for error messages, which `JSON.parse` does not report.

import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';
import stripJsonComments from 'strip-json-comments';
import { parseJson } from '../../fields.ts';

/**
 * Only files up to this length may have comments and trailing commas. Removing them is slow, and only people write
 * them.
 */
const MAX_LENIENT_LENGTH = 8 * 1024 * 1024;

/** Tells from its content whether a file is JSON. A plain list can also begin with a bracket, as in the term `[ad]`. */
export function looksLikeJson(text: string): boolean {
  const head = stripJsonComments(text.slice(0, 4096)).trimStart();
  return /^(\[\s*(["'“{[\]]|\d+\s*,|$)|\{\s*(["'“}]|\w+\s*:|$))/.test(head);
}

/** Parses JSON that may have comments and trailing commas. It returns undefined if the text is not valid. */
export function parseLeniently(text: string): unknown {
  const strict = parseJson(text);
  if (strict !== undefined || text.length > MAX_LENIENT_LENGTH) return strict;
  return parseJson(stripJsonComments(text, { trailingCommas: true }));
}

/** Finds the first syntax error in `text`. It accepts what `parseLeniently` does. */
export function syntaxFault(text: string): { cause: string; offset: number } {
  const isLenient = text.length <= MAX_LENIENT_LENGTH;
  let fault = { cause: 'it is nested too deeply', offset: 0 };
  const onError: Parameters<typeof visit>[1]['onError'] = (code, offset) => {
    fault = {
      cause: printParseErrorCode(code)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase(),
      offset,
    };
    throw new Error('stop at the first');
  };
  try {
    visit(text, { onError }, { allowTrailingComma: isLenient, disallowComments: !isLenient });
  } catch {}
  return fault;
}

/** Returns the offset of item `index` in the top-level array, or in the array under the top-level key `field`. */
export function offsetOfItem(text: string, field: string | undefined, index: number): number {
  const scanner = createScanner(text, true);
  const listDepth = field === undefined ? 1 : 2;
  let depth = 0;
  let key: string | undefined;
  let commas = 0;
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const mark = text[scanner.getTokenOffset()];
    if (depth === listDepth && key === field) {
      if (commas === index) return scanner.getTokenOffset();
      if (mark === ',') commas++;
    }
    if (mark === '[' || mark === '{') depth++;
    else if (mark === ']' || mark === '}') depth--;
    else if (mark === '"' && depth < listDepth) key = scanner.getTokenValue();
  }
  return 0;
}
