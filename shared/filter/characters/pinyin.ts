import { CHARACTERS, PHRASES } from '#pinyin-tables';
import { HushgateError } from '../../errors.ts';
import { codeOf } from './unit.ts';

export const MAX_SYLLABLE_LETTERS = 6;
/** Syllables are numbered above every character's code. */
const FIRST_SYLLABLE = 0x200000;

const MAX_PHRASE_CHARACTERS = 5;
const NO_READINGS: readonly number[] = [];

/** Each row holds some characters' readings, with the usual one first. The other fields give each character's row. */
interface Readings {
  rows: (readonly number[])[];
  basic: Uint16Array;
  others: Map<number, number>;
}

let readings: Readings | undefined;
/** This holds the syllables of those phrases in which some character does not have its usual reading. */
let phrases: Map<string, readonly number[]> | undefined;

/** Returns the code of a syllable after one more letter (a to z) is added to it. The empty syllable has code 0. */
export function extendSyllable(syllable: number, letter: number): number {
  return FIRST_SYLLABLE + (syllable && syllable - FIRST_SYLLABLE) * 27 + (letter - 0x60);
}

/** Returns the letters of a syllable. */
export function lettersOf(syllable: number): string {
  let letters = '';
  for (let rest = syllable - FIRST_SYLLABLE; rest > 0; rest = Math.floor(rest / 27)) {
    letters = String.fromCharCode(0x60 + (rest % 27)) + letters;
  }
  return letters;
}

function syllableCode(pinyin: string): number {
  let code = 0;
  for (let at = 0; at < pinyin.length; at++) code = extendSyllable(code, pinyin.charCodeAt(at));
  return code;
}

/** Reads a table whose rows look like `yin hang:银行`, with a bar between them. */
function rowsOf(table: string): [characters: string, syllables: number[]][] {
  if (table === '') {
    const message =
      'a rule has homophones, but this bundle has no pinyin; build it without the condition hushgate-no-pinyin';
    throw new HushgateError('bad_request', message);
  }
  return table.split('|').map((row) => {
    const [syllables, characters] = row.split(':');
    return [characters, syllables.split(' ').map(syllableCode)];
  });
}

function loadReadings(): Readings {
  const loaded: Readings = { rows: [NO_READINGS], basic: new Uint16Array(0x10000), others: new Map() };
  for (const [characters, syllables] of rowsOf(CHARACTERS)) {
    const row = loaded.rows.push(syllables) - 1;
    for (let at = 0; at < characters.length; at++) {
      const code = characters.codePointAt(at) ?? 0;
      if (code > 0xffff) {
        loaded.others.set(code, row);
        at++;
      } else loaded.basic[code] = row;
    }
  }
  return loaded;
}

/** Returns every toneless syllable that a Chinese character can be read as. */
export function readingsOf(code: number): readonly number[] {
  readings ??= loadReadings();
  return readings.rows[code > 0xffff ? (readings.others.get(code) ?? 0) : readings.basic[code]];
}

/** Returns the toneless syllable of each character as it is read in this term, or 0 for a character that has none. */
export function syllablesOf(term: string): number[] {
  phrases ??= new Map(rowsOf(PHRASES));
  const characters = [...term];
  const syllables: number[] = [];
  for (let at = 0; at < characters.length; at = syllables.length) {
    let phrase: readonly number[] | undefined;
    for (let end = Math.min(at + MAX_PHRASE_CHARACTERS, characters.length); end > at + 1 && !phrase; end--) {
      phrase = phrases.get(characters.slice(at, end).join(''));
    }
    syllables.push(...(phrase ?? [readingsOf(codeOf(characters[at]))[0] ?? 0]));
  }
  return syllables;
}
