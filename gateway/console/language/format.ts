import { type Language, LOCALES } from '../state/preferences.ts';
import { translations } from './translate.ts';
import { DAY, HOUR, MINUTE, SECOND } from './units.ts';

const UNITS = [
  ['year', 365 * DAY],
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
  ['second', SECOND],
] as const;

/** Chooses the largest unit that `ms` fills or nearly fills, and converts `ms` to it. */
function inUnits(ms: number) {
  const [unit, size] = UNITS.find(([, size]) => Math.abs(ms) >= size * 0.99) ?? UNITS[4];
  return { unit, amount: Math.round(ms / size) };
}

function formats(language: Language, justNow: string) {
  // The region of the browser decides details such as whether the clock has 12 or 24 hours.
  const locale =
    (language === 'en' && navigator.languages.find((tag) => /^en-[A-Z]{2}$/.test(tag))) || LOCALES[language];
  const relative = new Intl.RelativeTimeFormat(locale, { style: 'short' });
  const measure = (amount: number, unit: string, unitDisplay: 'short' | 'long' = 'short') =>
    amount.toLocaleString(locale, { style: 'unit', unit, unitDisplay, maximumSignificantDigits: 3 });

  return {
    number: new Intl.NumberFormat(locale).format,
    compact: new Intl.NumberFormat(locale, { notation: 'compact', maximumSignificantDigits: 3 }).format,
    percent: new Intl.NumberFormat(locale, { style: 'percent', maximumSignificantDigits: 2 }).format,
    clock: new Intl.DateTimeFormat(locale, { timeStyle: 'medium' }).format,
    minute: new Intl.DateTimeFormat(locale, { timeStyle: 'short' }).format,
    day: new Intl.DateTimeFormat(locale, { month: 'short', day: 'numeric' }).format,
    date: new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeStyle: 'short' }).format,
    milliseconds: (ms: number) => measure(ms, 'millisecond'),
    duration(ms: number, display?: 'long') {
      const { amount, unit } = inUnits(ms);
      return measure(amount, unit, display);
    },
    /** `ms` is negative for the past. */
    fromNow(ms: number) {
      const { amount, unit } = inUnits(ms);
      return Math.abs(ms) < 10_000 ? justNow : relative.format(amount, unit);
    },
    bytes(count: number) {
      const power = Math.min(3, Math.floor(Math.log2(count || 1) / 10));
      return `${Number((count / 1024 ** power).toPrecision(3))} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
    },
  };
}

export const useFormat = translations({ en: formats('en', 'just now'), zh: formats('zh', '刚刚') });
