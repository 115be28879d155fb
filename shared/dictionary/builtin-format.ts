// The text format of the built-in lists. docs/accuracy.md shows it by example.
import type { TermRule } from '../filter/schema.ts';

const HEADING = /^\[severity ([123])(?:, (no evasions))?\]$/;
const CHOICE = /\{([^{}]*)\}/;

/** Every reading of `darn{|s|ed}`: one for each way to pick an alternative from each pair of braces. */
function expand(pattern: string): string[] {
  const choice = CHOICE.exec(pattern);
  if (!choice) {
    if (/[{}|[\]]/.test(pattern)) throw new Error(`stray bracket or bar in ${JSON.stringify(pattern)}`);
    return [pattern];
  }
  const [before, after] = [pattern.slice(0, choice.index), pattern.slice(choice.index + choice[0].length)];
  return [...new Set(choice[1].split('|').flatMap((option) => expand(before + option + after)))];
}

function termsOf(line: string): string[] {
  return line.split(',').flatMap((pattern) => expand(pattern.trim()));
}

function readLines<Item>(text: string, path: string, read: (line: string) => Item[]): Item[] {
  return text.split('\n').flatMap((raw, index) => {
    const line = raw.trim();
    try {
      return line === '' || line.startsWith('#') ? [] : read(line);
    } catch (cause) {
      throw new Error(`${path}, line ${index + 1}: ${(cause as Error).message}`, { cause });
    }
  });
}

/** The rules of one category's file. `path` is for error messages. */
export function parseRules(text: string, path: string, category: string): TermRule[] {
  let section: Omit<TermRule, 'term'> | undefined;
  return readLines(text, path, (line): TermRule[] => {
    const heading = HEADING.exec(line);
    if (heading) {
      section = { category, severity: Number(heading[1]) as 1 | 2 | 3, ...(heading[2] && { evasions: false }) };
      return [];
    }
    if (!section) throw new Error('a heading such as [severity 2] must come before the first term');
    return termsOf(line).map((term) => ({ term, ...section }));
  });
}

/** The phrases of an allow file. */
export function parsePhrases(text: string, path: string): string[] {
  return [...new Set(readLines(text, path, termsOf))];
}
