import { Atom } from './atom.ts';
import { recall, remember } from './storage.ts';

/** Only a choice is stored, so a preference that was never touched goes on following the browser. */
function preference<T extends string>(name: string, choices: readonly T[], fallback: T): Atom<T> {
  const stored = choices.find((choice) => choice === recall('localStorage', name));
  const atom = new Atom(stored ?? fallback);
  let last = atom.value;
  atom.watch((value) => {
    if (value !== last) remember('localStorage', name, value);
    last = value;
  });
  return atom;
}

export const LOCALES = { en: 'en', zh: 'zh-Hans' } as const;
export type Language = keyof typeof LOCALES;

const asked = navigator.languages.find((tag) => /^(en|zh)\b/.test(tag));
export const language = preference<Language>('language', ['en', 'zh'], asked?.startsWith('zh') ? 'zh' : 'en');

export const THEMES = ['system', 'light', 'dark'] as const;
export const theme = preference('theme', THEMES, 'system');

/** Single keys get in the way of speech input and some screen readers, so they can be turned off. */
export const shortcuts = preference('shortcuts', ['on', 'off'], 'on');
