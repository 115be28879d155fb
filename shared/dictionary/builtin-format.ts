// Parses the text files of a built-in dictionary. docs/built-in-lists.md shows the format by example.
import { type Dictionary, type Rule, type RuleDefaults, ruleKey } from '../filter/schema.ts';

const HEADING = /^\[severity ([123])((?:, [^,\]]+)*)\]$/;
const WORD_SET = /^(@[a-z-]+) = (.+)$/;
const SET_NAME = /^@[a-z-]+$/;
const REGEX_PREFIX = 'regex: ';
const MIN_LETTERS_TO_DROP_ONE = 7;
const STRAY = /[{}|[\]]/;

type WordSets = ReadonlyMap<string, string[]>;

/** Returns the words of the set that an item names, or the item itself if it names none. */
function wordsOf(item: string, wordSets: WordSets): string[] {
  if (!SET_NAME.test(item)) return [item];
  const words = wordSets.get(item);
  if (!words) throw new Error(`the word set ${item} must be defined before it is used`);
  return words;
}

/** Adds every text that a pattern stands for. For example, `darn{|s|ed}` stands for darn, darns and darned. */
function expandBraces(pattern: string, wordSets: WordSets, terms: Set<string>): void {
  const close = pattern.indexOf('}');
  const open = close < 0 ? -1 : pattern.lastIndexOf('{', close);
  if (open < 0) {
    if (STRAY.test(pattern)) throw new Error(`stray bracket or bar in ${JSON.stringify(pattern)}`);
    terms.add(pattern);
    return;
  }
  const before = pattern.slice(0, open);
  const after = pattern.slice(close + 1);
  for (const option of pattern.slice(open + 1, close).split('|')) {
    if (!option.startsWith('@')) expandBraces(before + option + after, wordSets, terms);
    else for (const word of wordsOf(option, wordSets)) expandBraces(before + word + after, wordSets, terms);
  }
}

/** Returns the terms of a comma-separated list. The name of a word set stands for all the words of that set. */
function parseTerms(list: string, wordSets: WordSets): string[] {
  const terms = new Set<string>();
  for (const item of list.split(',')) {
    for (const pattern of wordsOf(item.trim(), wordSets)) expandBraces(pattern, wordSets, terms);
  }
  return [...terms];
}

/** A heading gives the fields of the rules below it, and says whether their terms get typos as aliases. */
type Heading = RuleDefaults & { only?: 'name'; typos?: true };

const OPTIONS = new Map<string, Heading>([
  ['no evasions', { evasions: false }],
  ['homophones', { homophones: true }],
  ['typos', { typos: true }],
  ['names only', { only: 'name' }],
  ['ordered', { ordered: true }],
]);

function parseOption(option: string): Heading {
  if (/^within \d+$/.test(option)) return { within: Number(option.slice('within '.length)) };
  const heading = OPTIONS.get(option);
  if (!heading) throw new Error(`unknown option "${option}"; use ${[...OPTIONS.keys()].join(', ')} or within N`);
  return heading;
}

/** Returns a word with each two neighbours swapped and, if it is long, with each inner letter left out. */
function typosOf(word: string): string[] {
  const typos = new Set<string>();
  // The first letter stays, because a word that begins differently is read as another word.
  for (let at = 1; at < word.length - 1; at++) {
    typos.add(word.slice(0, at) + word[at + 1] + word[at] + word.slice(at + 2));
    if (word.length >= MIN_LETTERS_TO_DROP_ONE) typos.add(word.slice(0, at) + word.slice(at + 1));
  }
  typos.delete(word);
  return [...typos];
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
  let current: Heading | undefined;
  return parseLines(text, path, (line): Rule[] => {
    const heading = HEADING.exec(line);
    if (heading) {
      const options = heading[2].split(', ').slice(1).map(parseOption);
      current = Object.assign({ category, severity: Number(heading[1]) }, ...options);
      return [];
    }
    const [, setName, words] = WORD_SET.exec(line) ?? [];
    if (setName) {
      wordSets.set(setName, [...(wordSets.get(setName) ?? []), ...parseTerms(words, wordSets)]);
      return [];
    }
    if (!current) throw new Error('a heading such as [severity 2] must come before the first term');
    const { typos, ...fields } = current;
    if (line.startsWith(REGEX_PREFIX)) return [{ regex: line.slice(REGEX_PREFIX.length), ...fields }];
    const lists = line.split(' + ').map((list) => parseTerms(list, wordSets));
    if (lists.length !== (fields.within === undefined ? 1 : 2)) {
      throw new Error('a pair is two lists with " + " between them, and only pairs go under a heading with "within"');
    }
    if (lists.length === 2) return [{ pair: [lists[0], lists[1]], ...fields }];
    return lists[0].map((term) => (typos ? { term, aliases: typosOf(term), ...fields } : { term, ...fields }));
  });
}

/** Parses a file of allow phrases. `path` is used only in error messages. */
export function parsePhrases(text: string, path: string): string[] {
  return [...new Set(parseLines(text, path, (line) => parseTerms(line, new Map())))];
}

/** Parses a file that holds one chat message on each line. */
export function parseMessages(text: string): string[] {
  return parseLines(text, 'messages', (line) => [line]);
}

/** Keeps the first rule for each term. Two patterns may stand for the same term, as `{a|b}c` and `a{c|d}` do. */
function withoutRepeats(rules: Rule[]): Rule[] {
  const seen = new Set<string>();
  return rules.filter((rule) => !seen.has(ruleKey(rule)) && seen.add(ruleKey(rule)));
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
    rules: withoutRepeats(categories.flatMap(([category, text]) => parseRules(text, pathOf(category), category))),
    allow: parsePhrases(files.get('allow') ?? '', pathOf('allow')),
  };
}
