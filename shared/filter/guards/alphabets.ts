import { bareLetter, normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, FOREIGN, LETTER, UNSPACED } from '../characters/unit.ts';
import type { Spelling } from '../tables/spellings.ts';
import { wordEnd, wordStart } from './words.ts';

/** The alphabets that have look-alikes. Letters of any other count as one more. */
const ALPHABETS = 'Latin Cyrillic Greek Armenian Georgian Cherokee Coptic Canadian_Aboriginal Lisu Tifinagh Runic'
  .split(' ')
  .map((name) => new RegExp(`\\p{sc=${name}}`, 'u'));
const LATIN = 0;
const OTHER = ALPHABETS.length;
const MIXED = -1;

function alphabetAt(text: FoldedText, at: number): number {
  if (text.units[at] & UNSPACED) return OTHER;
  return text.units[at] & FOREIGN ? alphabetOf(text.typed(at, at + 1)) : LATIN;
}

function alphabetOf(letter: string): number {
  const index = ALPHABETS.findIndex((alphabet) => alphabet.test(letter));
  return index < 0 ? OTHER : index;
}

/** A word's letters in their own alphabet, with no case, accents or repeats. */
function nativeLetters(word: string): string {
  const letters = normalized(word, 'NFKC').match(/\p{L}/gu) ?? [];
  return letters
    .map(bareLetter)
    .join('')
    .replace(/(.)\1+/gu, '$1');
}

/** Tells a look-alike from an honest word of another alphabet: `сор` in a Russian sentence is not `cop`. */
export class AlphabetGuard {
  readonly #text: FoldedText;
  #serial = 0;
  /** By alphabet, in the current text: its letters, and those of them that pass for no Latin one. */
  readonly #letters = new Int32Array(OTHER + 1);
  readonly #distinctive = new Int32Array(OTHER + 1);

  constructor(text: FoldedText) {
    this.#text = text;
  }

  isNativeWord(spelling: Spelling, start: number, end: number): boolean {
    const text = this.#text;
    let alphabet: number | undefined;
    let own = 0;
    for (let at = wordStart(text, start), last = wordEnd(text, end); at < last; at++) {
      if ((text.units[at] & LETTER) === 0) continue;
      const each = alphabetAt(text, at);
      alphabet = (alphabet ?? each) === each ? each : MIXED;
      own++;
    }
    if (alphabet === undefined || alphabet === MIXED || alphabet === OTHER) return false;

    const termLetters = [...nativeLetters(spelling.text)];
    if (termLetters.every((letter) => alphabetOf(letter) === alphabet)) {
      // Two letters of one alphabet may fold alike (в and ь both pass for b), and still spell different words.
      const onlyLetters = !/[\d*@$!|]/.test(text.typed(start, end));
      return alphabet !== LATIN && onlyLetters && nativeLetters(text.typed(start, end)) !== termLetters.join('');
    }
    // A term that mixes alphabets was written to be read by shape.
    if (termLetters.some((letter) => alphabetOf(letter) === alphabet)) return false;
    return this.#isWrittenIn(alphabet, own);
  }

  /** Judged by the rest of the message, without the `own` letters of the word in question. */
  #isWrittenIn(alphabet: number, own: number): boolean {
    const text = this.#text;
    const letters = this.#letters;
    const distinctive = this.#distinctive;
    if (this.#serial !== text.serial) {
      this.#serial = text.serial;
      letters.fill(0);
      distinctive.fill(0);
      for (let at = 0; at < text.length; at++) {
        if ((text.units[at] & (LETTER | UNSPACED)) === 0) continue;
        const each = alphabetAt(text, at);
        letters[each]++;
        if ((text.units[at] & CODE) > 0x7f) distinctive[each]++;
      }
    }
    const others = letters.reduce((sum, count) => sum + count) - letters[alphabet];
    const rest = letters[alphabet] - own;
    // Players mix in English, so a language shown by its own letters need not have most of the message.
    return rest >= others || (distinctive[alphabet] > 0 && 3 * rest >= others);
  }
}
