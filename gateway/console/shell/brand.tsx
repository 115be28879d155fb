import { Languages } from 'lucide-preact';
import { LOCALES, language } from '../state/preferences.ts';

const LANGUAGE_NAMES = { en: 'English', zh: '中文' };

export function Brand() {
  return (
    <span class="brand">
      <img src="console/icon.svg" alt="" width="26" height="26" /> hushgate
    </span>
  );
}

/**
 * Switches the language. The button is labelled in the other language, for a person who cannot read the current one.
 */
export function LanguageButton() {
  const other = language.value === 'en' ? 'zh' : 'en';
  const change = () => {
    language.value = other;
  };
  return (
    <button type="button" class="quiet" lang={LOCALES[other]} onClick={change}>
      <Languages /> {LANGUAGE_NAMES[other]}
    </button>
  );
}
