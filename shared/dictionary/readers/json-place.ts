// Finds positions in JSON text, for error messages. `JSON.parse` is many times faster, but reports no positions.

import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';

/** Finds the first syntax error in `text`. With `isLenient`, comments and trailing commas are accepted. */
export function syntaxFault(text: string, isLenient: boolean): { cause: string; offset: number } {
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
