export const MAX_TERM_CHARACTERS = 200;

/** A term without its wildcards. An end that had a wildcard is open, which means that it needs no word edge. */
export interface Term {
  text: string;
  openStart: boolean;
  openEnd: boolean;
}

const VISIBLE = /[^\p{White_Space}\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\p{M}\u2800]/u;

export function parseTerm(written: string): Term {
  let text = written.trim();
  if (!text.includes('*')) return { text, openStart: false, openEnd: false };
  const openStart = text.startsWith('*');
  if (openStart) text = text.slice(1);
  const openEnd = text.endsWith('*') && !text.endsWith('\\*');
  if (openEnd) text = text.slice(0, -1);
  return { text: text.trim().replaceAll('\\*', '*'), openStart, openEnd };
}

function isTooLong(text: string): boolean {
  // Counting characters copies the text, so it is done only when the length in UTF-16 units does not decide.
  if (text.length <= MAX_TERM_CHARACTERS) return false;
  return text.length > 4 * MAX_TERM_CHARACTERS || [...parseTerm(text).text].length > MAX_TERM_CHARACTERS;
}

function faultOf(written: string, what: string): string | undefined {
  if (isTooLong(written)) return `the ${what} is over the limit of ${MAX_TERM_CHARACTERS} characters`;
  const { text, openStart, openEnd } = parseTerm(written);
  if (text === '' && (openStart || openEnd)) return `the ${what} has only wildcards; write \\* for a literal star`;
  if (text === '') return `the ${what} is empty`;
  if (!VISIBLE.test(text)) return `the ${what} has only invisible characters`;
  if (text.includes('\0')) return `the ${what} holds a NUL character; is the file in another encoding?`;
  if (!text.isWellFormed()) return `the ${what} holds half a surrogate pair`;
  return undefined;
}

/** Returns the reason why `written` cannot be a term, or undefined if it is valid. */
export function faultOfTerm(written: string): string | undefined {
  return faultOf(written, 'term');
}

/** Returns the reason why `written` cannot be an allow phrase, or undefined if it is valid. */
export function faultOfPhrase(written: string): string | undefined {
  return faultOf(written, 'phrase');
}
