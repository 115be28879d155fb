import type { Tables } from './tables/tables.ts';

// A bundler takes this module in place of the regex engine or the pinyin tables when it is given the condition
// hushgate-no-regex or hushgate-no-pinyin. A rule that needs the missing part is then refused.
export const RE2JS = undefined;
export const CHARACTERS = '';
export const PHRASES = '';

// Only Node can read the tables that were compiled ahead.
export const defaultTables: (() => Tables | undefined) | undefined = undefined;
