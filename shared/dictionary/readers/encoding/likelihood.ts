// Scores how much decoded text looks like a word. The score is a cost in bits, so a lower one is likelier. The same
// bytes are valid in several encodings, but a wrong one gives rare characters that form no words. The costs are rough
// logarithms: one of 4,000 common characters costs 12 bits, and one of 30 letters costs 5.

import iconv from 'iconv-lite';

export type Cost = (text: string) => number;

interface AlphabetOptions {
  latin?: boolean;
  letterBits?: number;
}

const ASCII_BITS = 5;
const WORD_CHARACTER_BITS = 7;
const STRANGE_BITS = 28;
const HAN = /[\u4e00-\u9fff]/;
/** These characters are rare in print, and so in the standards, but common in lists of forbidden words. */
const VULGAR = /[肏屄屌婊尻姦]/;
const ASCII_LETTER = /[a-z]/i;
const WIDE_PUNCTUATION = /[，。、；：！？“”‘’（）《》【】…—·～｜　０-９Ａ-Ｚａ-ｚ]/;

let segmenter: Intl.Segmenter | undefined;

/** Returns the Chinese words of two or more characters in `text`, using the word segmenter that is built into Node. */
export function chineseWords(text: string): string[] {
  segmenter ??= new Intl.Segmenter('zh', { granularity: 'word' });
  return Array.from(segmenter.segment(text), ({ segment }) => segment).filter((word) =>
    /^[\u4e00-\u9fff]{2,}$/.test(word),
  );
}

/** Returns a test for one block of an encoding. Each national standard puts its common characters in one block. */
function block(encoding: string, first: number, last: number, lowestTrail: number): (character: string) => boolean {
  let members: Set<string> | undefined;
  return (character) => {
    if (!members) {
      const bytes: number[] = [];
      for (let code = first; code <= last; code++) {
        if ((code & 0xff) >= lowestTrail) bytes.push(code >> 8, code & 0xff, 0x0a);
      }
      members = new Set(iconv.decode(Buffer.from(bytes), encoding).replace(/[\0-\x7f\ufffd]/g, ''));
    }
    return members.has(character);
  };
}

export const isCommonSimplified = block('gbk', 0xb0a1, 0xd7f9, 0xa1);
const isRareSimplified = block('gbk', 0xd8a1, 0xf7fe, 0xa1);
const isCommonTraditional = block('big5', 0xa440, 0xc67e, 0x40);
const isCommonKanji = block('euc-jp', 0xb0a1, 0xcfd3, 0xa1);
const isCommonHangul = block('euc-kr', 0xb0a1, 0xc8fe, 0xa1);

/** Returns the cost function for a script of wide characters, which seldom appear between Latin letters. */
function wideScript(bitsOf: (character: string) => number | undefined, hasWords: boolean): Cost {
  return (text) => {
    const inWords = hasWords ? chineseWords(text).join('') : '';
    let bits = 0;
    let previous = '';
    for (const character of text) {
      if (character < '\x80') bits += ASCII_BITS + (/[@[-`{-~]/.test(character) ? 5 : 0);
      else if (WIDE_PUNCTUATION.test(character)) bits += 10;
      else if (character === previous && bitsOf(character)) bits += 4;
      else {
        const alone = bitsOf(character) ?? (/\p{Emoji_Presentation}/u.test(character) ? 18 : STRANGE_BITS);
        bits += inWords.includes(character) ? WORD_CHARACTER_BITS + Math.max(0, alone - 12) / 3 : alone;
      }
      if (previous && ASCII_LETTER.test(previous + character) && previous < '\x80' !== character < '\x80') bits += 5;
      previous = character;
    }
    return bits;
  };
}

const simplifiedCharacters = wideScript((character) => {
  if (isCommonSimplified(character) || VULGAR.test(character)) return 12;
  if (isRareSimplified(character) || isCommonTraditional(character)) return 17;
  return HAN.test(character) ? 22 : undefined;
}, true);

/** GBK has the accented letters of pinyin, which also spell a word such as crétin. */
const PINYIN_LETTER = /(?<=[a-z])[àáèéêìíòóùúüāēěīōūǎǐǒǔ]|[àáèéêìíòóùúüāēěīōūǎǐǒǔ](?=[a-z])/g;
export const simplified: Cost = (text) => simplifiedCharacters(text.replace(PINYIN_LETTER, 'aa'));

export const traditional = wideScript((character) => {
  if (isCommonTraditional(character) || VULGAR.test(character)) return 12.5;
  return /[\u4e00-\u9fffㄅ-ㄩ]/.test(character) ? 19 : undefined;
}, true);

export const japanese = wideScript((character) => {
  if (/[ぁ-んァ-ヶー]/.test(character)) return 7;
  return isCommonKanji(character) ? 12 : undefined;
}, false);

export const korean = wideScript((character) => (isCommonHangul(character) ? 11 : undefined), false);

/** Returns the cost function for an alphabet. With `latin`, its letters are expected among ASCII letters. */
export function alphabet(letters: RegExp, { latin = false, letterBits = latin ? 7 : 5 }: AlphabetOptions = {}): Cost {
  return (text) => {
    let bits = 0;
    let previous = '';
    for (const character of text) {
      const lower = character.toLowerCase();
      const [ascii, afterAscii] = [character < '\x80', previous < '\x80'];
      if (ascii) bits += ASCII_BITS + (/[@[-`{-~]/.test(character) ? 5 : 0);
      else if (letters.test(lower)) bits += letterBits + (character === lower ? 0 : 2);
      else bits += /[’‘“”–—…€£¿¡«»°\xa0]/.test(character) ? 10 : character < '\u2800' ? 16 : STRANGE_BITS;

      if (latin && !ascii && !afterAscii) bits += 4;
      if (!latin && ascii !== afterAscii && ASCII_LETTER.test(previous + character)) bits += 8;
      if (!(ascii && afterAscii) && /\p{Ll}\p{Lu}/u.test(previous + character)) bits += 7;
      previous = character;
    }
    return bits;
  };
}

const westernLetters = alphabet(/[à-ïñ-öø-üßœ]/, { latin: true });
/**
 * Matches Western letters in places where no Western word has them, such as alone, or where Polish ć and ś were
 * misread.
 */
const UNWESTERN = /^[^\0-\x7f]$|æ$|œ[^uid]|\p{Lu}{2}\p{Ll}/u;
export const western: Cost = (text) => westernLetters(text) + (UNWESTERN.test(text) ? 7 : 0);
export const centralEuropean = alphabet(/[áäčďéěíňóôöőřšťúůüűýžąćęłńśźżăâîşţ]/, { latin: true });
export const turkish = alphabet(/[çğıöşüâ]|i\u0307/, { latin: true });
export const cyrillic = alphabet(/[а-яёіїє]/);
export const greek = alphabet(/[ά-ώ]/);
export const hebrew = alphabet(/[א-ת]/);
export const arabic = alphabet(/[ء-يپچژکگی]/);
export const thai = alphabet(/[ก-์]/, { letterBits: 6.5 });
