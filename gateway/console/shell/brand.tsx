import { Languages } from 'lucide-preact';
import { useAtom } from '../state/atom.ts';
import { LOCALES, language } from '../state/preferences.ts';

const LANGUAGE_NAMES = { en: 'English', zh: '中文' };

export function Brand() {
  return (
    <span class="brand">
      <img src="console/icon.svg" alt="" width="26" height="26" /> hushgate
    </span>
  );
}

/** Names the other language in that language, for a reader who cannot read this one. */
export function LanguageButton() {
  const other = useAtom(language) === 'en' ? 'zh' : 'en';
  const change = () => {
    language.value = other;
  };
  return (
    <button type="button" class="quiet" lang={LOCALES[other]} onClick={change}>
      <Languages /> {LANGUAGE_NAMES[other]}
    </button>
  );
}
