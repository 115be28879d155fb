// A Korean word can be typed as separate letters (jamo), which a reader puts together into syllables.

export const JAMO_CONSONANTS = 'ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎㄳㄵㄶㄺㄻㄼㅀㅄ';
/** These are the consonants that can end a syllable, in Unicode's order. */
const FINALS = 'ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ';
const FIRST_FINAL = 0x11a8;
const DOUBLE_VOWELS: Record<string, string> = {
  ㅗㅏ: 'ㅘ',
  ㅗㅐ: 'ㅙ',
  ㅗㅣ: 'ㅚ',
  ㅜㅓ: 'ㅝ',
  ㅜㅔ: 'ㅞ',
  ㅜㅣ: 'ㅟ',
  ㅡㅣ: 'ㅢ',
};

const VOWEL = `(?:${Object.keys(DOUBLE_VOWELS).join('|')}|[ㅏ-ㅣ])`;
/** After a word, ㅋ and ㅎ are laughter. */
const FINAL = `[${FINALS.replace(/[ㅋㅎ]/g, '')}]`;

/** This matches a syllable of separate jamo, or a lone consonant that may end the syllable before it. */
export const LOOSE_JAMO = new RegExp(`[ㄱ-ㅎ]${VOWEL}(?:${FINAL}(?![ㅏ-ㅣ]))?|(?<=[가-힣])${FINAL}(?![ㄱ-ㅣ])`, 'y');

/** Returns the joining forms of a match of LOOSE_JAMO. Folding composes them, as it does decomposed Korean text. */
export function composeJamo(typed: string): string {
  const final = FINALS.indexOf(typed[typed.length - 1]);
  const head = final < 0 ? typed : typed.slice(0, -1);
  const syllable = (head.charAt(0) + (DOUBLE_VOWELS[head.slice(1)] ?? head.slice(1))).normalize('NFKC');
  return final < 0 ? syllable : syllable + String.fromCharCode(FIRST_FINAL + final);
}
