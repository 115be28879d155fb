import { type Signal, signal } from '@preact/signals';
import { readStored, writeStored } from './storage.ts';

/** Stores a preference only once it is changed, so that an untouched one keeps following the browser's settings. */
function preference<T extends string>(name: string, choices: readonly T[], fallback: T): Signal<T> {
  const stored = choices.find((choice) => choice === readStored('localStorage', name));
  const current = signal(stored ?? fallback);
  let last = current.value;
  current.subscribe((value) => {
    if (value !== last) writeStored('localStorage', name, value);
    last = value;
  });
  return current;
}

export const LOCALES = { en: 'en', zh: 'zh-Hans' } as const;
export type Language = keyof typeof LOCALES;

const asked = navigator.languages.find((tag) => /^(en|zh)\b/.test(tag));
export const language = preference<Language>('language', ['en', 'zh'], asked?.startsWith('zh') ? 'zh' : 'en');

export const THEMES = ['system', 'light', 'dark'] as const;
export const theme = preference('theme', THEMES, 'system');

export const notifications = preference('notifications', ['on', 'off'], 'off');

/** An operator who wants no policy can close the inbox's offer of one. */
export const policyOffer = preference('policy-offer', ['shown', 'closed'], 'shown');

/** Single keys get in the way of speech input and some screen readers, so they can be turned off. */
export const shortcuts = preference('shortcuts', ['on', 'off'], 'on');
