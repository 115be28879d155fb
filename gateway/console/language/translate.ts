import { language } from '../state/preferences.ts';

/** Makes a hook that returns words in the current language. The type check fails if a Chinese word is missing. */
export function translations<T>(words: { en: T; zh: NoInfer<T> }): () => T {
  return function useWords() {
    return words[language.value];
  };
}

/** Writes an English count with its noun, such as "1 case" or "1,200 cases". */
export const pluralize = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
