import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { messageOf } from '../../errors.ts';

const MAX_REGEX_CHARACTERS = 1000;
const require = createRequire(import.meta.url);

function compileRegex(source: string): RE2JS {
  const { RE2JS } = require('re2js') as typeof import('re2js');
  return RE2JS.compile(source);
}

/** Why `source` cannot be a regex rule, or undefined if it can. */
export function faultOfRegex(source: string): string | undefined {
  if (source === '') return 'the expression is empty';
  if (source.length > MAX_REGEX_CHARACTERS)
    return `the expression is over the limit of ${MAX_REGEX_CHARACTERS} characters`;
  try {
    compileRegex(source);
    return undefined;
  } catch (error) {
    return `${messageOf(error)} (the syntax is RE2's, without back-references or look-around)`;
  }
}
