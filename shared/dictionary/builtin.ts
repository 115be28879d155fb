import { readFileSync } from 'node:fs';
import { HushgateError } from '../errors.ts';
import type { Dictionary } from '../filter/schema.ts';
import { packageFile } from '../package-file.ts';
import { parsePhrases, parseRules } from './builtin-format.ts';

const LANGUAGES = new Map([
  ['en', 'English'],
  ['zh', 'Chinese'],
]);
const CATEGORIES = ['profanity', 'sexual', 'slur', 'insult', 'threat'];

function load(name: string): Dictionary {
  const language = LANGUAGES.get(name);
  if (!language) {
    const known = [...LANGUAGES.keys()].join(', ');
    throw new HushgateError('bad_request', `no built-in dictionary is named ${JSON.stringify(name)}; use ${known}`);
  }
  const read = (file: string) => {
    const path = packageFile(`shared/dictionary/builtin/${name}/${file}.txt`);
    return [readFileSync(path, 'utf8'), path] as const;
  };
  return {
    name,
    description: `Built-in ${language} profanity, sexual terms, slurs, insults and threats (model-labelled)`,
    defaults: { action: 'mask' },
    rules: CATEGORIES.flatMap((category) => parseRules(...read(category), category)),
    allow: parsePhrases(...read('allow')),
  };
}

/** The dictionaries that ship with hushgate: `en` and `zh`, or those named. Each call gives copies of its own. */
export function builtinDictionaries(names: readonly string[] = [...LANGUAGES.keys()]): Dictionary[] {
  return [...new Set(names)].map(load);
}
