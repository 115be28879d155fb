// Parses the text files of a built-in dictionary. docs/accuracy.md shows the format by example.
import type { Dictionary, Rule, RuleDefaults } from '../filter/schema.ts';

const HEADING = /^\[severity ([123])((?:, [^,\]]+)*)\]$/;
const WORD_SET = /^(@[a-z-]+) = (.+)$/;
const REGEX_PREFIX = 'regex: ';
const BRACES = /\{([^{}]*)\}/;

/** Returns every text that a pattern stands for. For example, `darn{|s|ed}` stands for darn, darns and darned. */
function expandBraces(pattern: string): string[] {
  const braces = BRACES.exec(pattern);
  if (!braces) {
    if (/[{}|[\]]/.test(pattern)) throw new Error(`stray bracket or bar in ${JSON.stringify(pattern)}`);
    return [pattern];
  }
  const [before, after] = [pattern.slice(0, braces.index), pattern.slice(braces.index + braces[0].length)];
  return [...new Set(braces[1].split('|').flatMap((option) => expandBraces(before + option + after)))];
}

/** Returns the terms of a comma-separated list. The name of a word set stands for all the words of that set. */
function parseTerms(list: string, wordSets?: Map<string, string[]>): string[] {
  const terms = list.split(',').flatMap((item) => {
    const pattern = item.trim();
    if (!pattern.startsWith('@')) return expandBraces(pattern);
    const words = wordSets?.get(pattern);
    if (!words) throw new Error(`the word set ${pattern} must be defined before it is used`);
    return words;
  });
  return [...new Set(terms)];
}

/** Returns the rule fields that one option of a heading sets. */
function parseOption(option: string): RuleDefaults {
  if (option === 'no evasions') return { evasions: false };
  if (option === 'homophones') return { homophones: true };
  if (option === 'ordered') return { ordered: true };
  if (/^within \d+$/.test(option)) return { within: Number(option.slice('within '.length)) };
  throw new Error(`unknown option "${option}"; use no evasions, homophones, ordered or within N`);
}

/** Parses each line that is neither blank nor a comment, and adds the file and the line number to any error. */
function parseLines<Item>(text: string, path: string, parse: (line: string) => Item[]): Item[] {
  return text.split('\n').flatMap((raw, index) => {
    const line = raw.trim();
    try {
      return line === '' || line.startsWith('#') ? [] : parse(line);
    } catch (cause) {
      throw new Error(`${path}, line ${index + 1}: ${(cause as Error).message}`, { cause });
    }
  });
}

/** Parses the file that holds the rules of one category. `path` is used only in error messages. */
export function parseRules(text: string, path: string, category: string): Rule[] {
  const wordSets = new Map<string, string[]>();
  let fields: RuleDefaults | undefined;
  return parseLines(text, path, (line): Rule[] => {
    const heading = HEADING.exec(line);
    if (heading) {
      const options = heading[2].split(', ').slice(1).map(parseOption);
      fields = Object.assign({ category, severity: Number(heading[1]) }, ...options);
      return [];
    }
    const [, setName, words] = WORD_SET.exec(line) ?? [];
    if (setName) {
      wordSets.set(setName, [...(wordSets.get(setName) ?? []), ...parseTerms(words, wordSets)]);
      return [];
    }
    if (!fields) throw new Error('a heading such as [severity 2] must come before the first term');
    if (line.startsWith(REGEX_PREFIX)) return [{ regex: line.slice(REGEX_PREFIX.length), ...fields }];
    const lists = line.split(' + ').map((list) => parseTerms(list, wordSets));
    if (lists.length !== (fields.within === undefined ? 1 : 2)) {
      throw new Error('a pair is two lists with " + " between them, and only pairs go under a heading with "within"');
    }
    if (lists.length === 2) return [{ pair: [lists[0], lists[1]], ...fields }];
    return lists[0].map((term) => ({ term, ...fields }));
  });
}

/** Parses a file of allow phrases. `path` is used only in error messages. */
export function parsePhrases(text: string, path: string): string[] {
  return [...new Set(parseLines(text, path, parseTerms))];
}

/** Parses a file that holds one chat message on each line. */
export function parseMessages(text: string): string[] {
  return parseLines(text, 'messages', (line) => [line]);
}

/**
 * Makes a dictionary from the texts of its folder, which are keyed by file name without `.txt`. Every file other than
 * `description` and `allow` holds the rules of the category that it is named after.
 */
export function parseBuiltin(name: string, files: ReadonlyMap<string, string>): Dictionary {
  const pathOf = (file: string) => `builtin/${name}/${file}.txt`;
  const categories = [...files].filter(([file]) => file !== 'description' && file !== 'allow');
  return {
    name,
    description: files.get('description')?.trim(),
    defaults: { action: 'mask' },
    rules: categories.flatMap(([category, text]) => parseRules(text, pathOf(category), category)),
    allow: parsePhrases(files.get('allow') ?? '', pathOf('allow')),
  };
}
