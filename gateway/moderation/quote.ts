// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const NEEDS_ESCAPING = /["\\\u0000-\u001f\ud800-\udfff]/;

/** A string as JSON, or `null`. Most need no escaping, and finding that out is cheaper than `JSON.stringify`. */
export function quote(text: string | undefined): string {
  if (text === undefined) return 'null';
  return NEEDS_ESCAPING.test(text) ? JSON.stringify(text) : `"${text}"`;
}
