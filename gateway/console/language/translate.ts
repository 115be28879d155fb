import { useAtom } from '../state/atom.ts';
import { language } from '../state/preferences.ts';

/** Makes the hook that gives one part's words. The Chinese must have the English's shape, so none can be missing. */
export function translations<T>(words: { en: T; zh: NoInfer<T> }): () => T {
  return function useWords() {
    return words[useAtom(language)];
  };
}

/** English for "1 case" and "1,200 cases". */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
