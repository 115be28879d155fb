// Finds places in JSON, for messages. `JSON.parse` is many times faster but keeps no positions.

import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';

/** The first thing that is wrong in `text`. With `isLenient`, comments and last commas are not. */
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

/** Where item `index` begins: of the list that is the whole text, or of the one in the top object's `field`. */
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
