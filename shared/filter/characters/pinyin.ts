import { createRequire } from 'node:module';

export const MAX_SYLLABLE_LETTERS = 6;
/** Syllables are numbered above every character's code. */
const FIRST_SYLLABLE = 0x200000;

const require = createRequire(import.meta.url);
const readings = new Map<number, readonly number[]>();

function library(): typeof import('pinyin-pro') {
  return require('pinyin-pro');
}

/** Returns the code of a syllable after one more letter (a to z) is added to it. The empty syllable has code 0. */
export function extendSyllable(syllable: number, letter: number): number {
  return FIRST_SYLLABLE + (syllable && syllable - FIRST_SYLLABLE) * 27 + (letter - 0x60);
}

function syllableCode(pinyin: string): number {
  if (!/^[a-z]{1,6}$/.test(pinyin)) return 0;
  return [...pinyin].reduce((code, letter) => extendSyllable(code, letter.charCodeAt(0)), 0);
}

/** Returns the toneless syllable of each character as it is read in this term, or 0 for a character that has none. */
export function syllablesOf(term: string): number[] {
  return library().pinyin(term, { toneType: 'none', type: 'array', v: true }).map(syllableCode);
}

/** Returns every toneless syllable that a Chinese character can be read as. */
export function readingsOf(code: number): readonly number[] {
  let syllables = readings.get(code);
  if (syllables === undefined) {
    const all = library().pinyin(String.fromCodePoint(code), {
      toneType: 'none',
      type: 'array',
      v: true,
      multiple: true,
    });
    syllables = [...new Set(all.map(syllableCode))].filter(Boolean);
    readings.set(code, syllables);
  }
  return syllables;
}
