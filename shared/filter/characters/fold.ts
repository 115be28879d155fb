import { fancyLetter, imitated, prototypeOf, undecorated } from './look-alikes.ts';
import { simplify } from './simplified.ts';
import { ACCENTED, CAPITAL, CODE, codeOf, DIGIT, FOREIGN, LETTER, MARK, SPACE, SYMBOL, UNSPACED } from './unit.ts';

const WHITE_SPACE = /[\p{White_Space}\u2800]/u;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\u0640]/u;
const IS_MARK = /\p{M}/u;
const IS_LETTER = /[\p{L}\p{Nl}]/u;
const IS_DIGIT = /\p{Nd}/u;
const ALPHANUMERIC = /[\p{L}\p{N}]/u;
const ONLY_LATIN = /\p{sc=Latin}/u;
const HAN = /\p{sc=Han}/u;
const UNSPACED_SCRIPT =
  /[\p{sc=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Bopomofo}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}\p{sc=Yi}]/u;
/**
 * In these scripts a letter with a mark is still the same letter. In other scripts a mark makes a new letter (й, が).
 */
const ACCENTED_SCRIPT = /[\p{sc=Latin}\p{sc=Greek}]/u;
const HAS_ACCENT = /[\p{M}đı]/u;
/** Writers of Russian, Arabic and Persian use these forms of a letter for each other. */
const SAME_LETTERS: Record<string, string | undefined> = {
  ς: 'σ',
  ё: 'е',
  أ: 'ا',
  إ: 'ا',
  آ: 'ا',
  ٱ: 'ا',
  ک: 'ك',
  ڪ: 'ك',
  ی: 'ي',
  ى: 'ي',
};
/** Nobody writes these Chinese strokes as words, so they are padding. */
const STROKES = '丶丨丿灬';
const KATAKANA = { first: 0x30a1, last: 0x30f6, fromHiragana: 0x60 };
const ENCLOSED = /[\u2460-\u24ff\u2776-\u2793\u{1f100}-\u{1f189}]/u;
/**
 * These characters are not normalized. The signs would turn into letters, and the Korean letters would join into
 * syllables.
 */
const KEPT_WHOLE = /[™℠№℃℉\u3131-\u318e]/u;
/** How these characters fold depends on their neighbours, so `FoldedText` handles them. */
const CONTEXTUAL = /[\p{M}\p{Cs}\u1100-\u11ffΗΝΥ]|\uff9e|\uff9f/u;

/** Unicode encodes every set of decimal digits as ten code points in a row. */
function digitValue(code: number): number {
  let first = code;
  while (IS_DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return (code - first) % 10;
}

/** Returns a letter in lower case and without accents, in its own alphabet. The result may be longer: ß gives ss. */
export function bareLetter(letter: string): string {
  const lower = letter.toLowerCase().toUpperCase().toLowerCase();
  const bare = ACCENTED_SCRIPT.test(lower) ? lower.normalize('NFD').replace(/\p{M}/gu, '') : lower;
  return SAME_LETTERS[bare] ?? bare;
}

function foldLetter(letter: string): number[] {
  const code = codeOf(letter);
  if (STROKES.includes(letter)) return [code | SYMBOL];
  if (code >= KATAKANA.first && code <= KATAKANA.last) return [(code - KATAKANA.fromHiragana) | UNSPACED];
  if (UNSPACED_SCRIPT.test(letter)) return [simplify(code) | UNSPACED];
  const lower = letter.toLowerCase();
  let flags = lower === letter ? LETTER : LETTER | CAPITAL;
  if (!ONLY_LATIN.test(letter)) flags |= FOREIGN;
  else if (HAS_ACCENT.test(lower.normalize('NFD'))) flags |= ACCENTED;
  return [...[...bareLetter(letter)].map(imitated).join('')].map((each) => codeOf(each) | flags);
}

function foldNormal(character: string): number[] {
  const code = codeOf(character);
  if (WHITE_SPACE.test(character)) return [0x20 | SPACE];
  if (INVISIBLE.test(character)) return [];
  if (IS_MARK.test(character)) return [code | MARK];
  const fancy = fancyLetter(character);
  if (fancy !== undefined) return [codeOf(fancy) | LETTER | FOREIGN];
  if (IS_DIGIT.test(character)) return [(0x30 + digitValue(code)) | DIGIT];
  // Modifier letters such as ʼ are punctuation to a reader.
  if (IS_LETTER.test(character) && (code < 0x2b9 || code > 0x2ff)) return foldLetter(character);
  if (HAN.test(character) && HAN.test(prototypeOf(character))) return foldLetter(prototypeOf(character));
  return [(code > 0x7f && prototypeOf(character) === "'" ? 0x27 : code) | SYMBOL];
}

/** Removes a character's width, font and enclosure. A symbol stays one symbol, so that `…` counts as one filler. */
function compatible(character: string): string {
  if (character < '\u00a0' || KEPT_WHOLE.test(character)) return character;
  const normal = character.normalize('NFKC');
  if (normal === character) return (ENCLOSED.test(character) && undecorated(character)) || character;
  if (normal.length === 1 || IS_LETTER.test(character) || IS_MARK.test(character)) return normal;
  return ALPHANUMERIC.test(normal) ? normal.replace(/[().,]/g, '') : character;
}

/** Normalizes typed text. Sorting a long run of marks takes quadratic time, so only its first eight marks are kept. */
export function normalized(typed: string, form: 'NFD' | 'NFKC'): string {
  return typed.replace(/([\p{M}\uff9e\uff9f]{8})[\p{M}\uff9e\uff9f]+/gu, '$1').normalize(form);
}

const MAX_REMEMBERED = 20_000;
const remembered = new Map<number, readonly number[]>();

/**
 * Folds one code point without regard to its neighbours. An invisible one gives no unit, and a ligature gives several.
 */
export function foldCode(code: number): readonly number[] {
  let units = remembered.get(code);
  if (units === undefined) {
    units = [...compatible(String.fromCodePoint(code))].flatMap(foldNormal);
    if (remembered.size === MAX_REMEMBERED) remembered.clear();
    remembered.set(code, units);
  }
  return units;
}

/** This takes the place of the unit for a character that is not plain. */
export const NOT_PLAIN = -1;

/** For each UTF-16 unit, this holds its folded unit or NOT_PLAIN. It holds 0 until the character is first seen. */
const plainUnits = new Int32Array(0x10000);

function learnPlain(code: number): number {
  const isHan = code >= 0x4e00 && code <= 0x9fff && !STROKES.includes(String.fromCharCode(code));
  if (isHan && simplify(code) <= 0xffff) return simplify(code) | UNSPACED;
  if (code === 0x0d || CONTEXTUAL.test(String.fromCharCode(code))) return NOT_PLAIN;
  const units = foldCode(code);
  return units.length === 1 && (units[0] & CODE) >> 8 !== 0x11 ? units[0] : NOT_PLAIN;
}

/**
 * Returns the folded unit of a plain character, or NOT_PLAIN. A plain character is one UTF-16 unit and one whole
 * grapheme, and it folds to one unit. Nearly all characters in chat are plain.
 */
export function plainUnit(code: number): number {
  const unit = plainUnits[code];
  if (unit !== 0) return unit;
  plainUnits[code] = learnPlain(code);
  return plainUnits[code];
}
