import { PROTOTYPES, UNDECORATED } from '../generated/look-alikes.ts';

type Table = Record<string, string | undefined>;
let prototypes: Table | undefined;
let undecoratedForms: Table | undefined;

const LATIN = /^\p{sc=Latin}$/u;
const ASCII_LETTERS = /^[a-z]{1,2}$/;
// Only letters of these scripts imitate Latin ones. In other scripts, folding a plain stroke or ring would merge
// different letters.
const IMITATORS = /[\p{Cased}\p{sc=Lisu}\p{sc=Canadian_Aboriginal}\p{sc=Tifinagh}\p{sc=Runic}]/u;

/**
 * Returns what a character looks like according to Unicode's confusables (UTS #39), in lower case and without marks.
 */
export function prototypeOf(character: string): string {
  prototypes ??= JSON.parse(PROTOTYPES) as Table;
  return prototypes[character] ?? '';
}

/** Returns the ASCII letters or digits of a decorated character (ᴅ, ø, 🅳, ❶), or '' if it has none. */
export function undecorated(character: string): string {
  undecoratedForms ??= JSON.parse(UNDECORATED) as Table;
  return undecoratedForms[character] ?? (/^[a-z]$/.test(character) ? character : '');
}

/**
 * Returns the ASCII letters that a lower-case letter or its capital looks like. If there are none, returns the letter.
 */
export function imitated(letter: string): string {
  if (letter <= 'z' || !IMITATORS.test(letter)) return letter;
  const small = prototypeOf(letter);
  if (LATIN.test(letter)) return (/^[a-z]$/.test(small) ? small : undecorated(letter)) || letter;
  if (ASCII_LETTERS.test(small)) return small;
  const capital = prototypeOf(letter.toUpperCase());
  if (/^[a-z]$/.test(capital)) return capital;
  return (LATIN.test(small) && undecorated(small)) || letter;
}

/**
 * Fancy-text generators use these characters for a to z, and Unicode's confusables miss most of them. A dot stands for
 * a character that folds rightly without this table, or that is an everyday letter of a common language.
 */
const FANCY_ALPHABETS = [
  '...∂єғ................ω...',
  'ᗩᗷᑕᗪᗴᖴᘜᕼ.ᒍ.ᒪᗰᑎᗝᑭᑫᖇᔕ.ᑌᐯᗯ᙭.ᘔ',
  'ᏗᏰፈᎴᏋᎦᎶᏂᎥᏠᏦᏝᎷᏁᎧᎮᎤᏒᏕᏖᏬᏉᏇጀᎩፚ',
  'ꍏꌃꉓꀸꍟꎇꁅꃅꀤꀭꀘ꒒ꂵꈤꂦꉣꆰꋪꌗ꓄ꀎꃴꅏꊼꌩꁴ',
  '₳.₵..₣₲...₭.₥₦.₱..₴₮...Ӿ..',
  '.ɮ...ʄ....ӄ..ŋ.℘.ཞֆ...ῳ...',
  '.Ⴆ.ԃ...ԋ...ʅ....ϙ.........',
];
const FANCY_LETTERS = new Map(
  FANCY_ALPHABETS.flatMap((alphabet) =>
    [...alphabet].map((character, index) => [character.toLowerCase(), String.fromCharCode(0x61 + index)] as const),
  ),
);
FANCY_LETTERS.delete('.');

/** Returns the ASCII letter for which fancy-text generators use a character, if there is one. */
export function fancyLetter(character: string): string | undefined {
  return FANCY_LETTERS.get(character.toLowerCase());
}
