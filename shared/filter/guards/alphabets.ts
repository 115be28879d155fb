import { bareLetter, normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, FOREIGN, LETTER, UNSPACED } from '../characters/unit.ts';
import type { Spelling } from '../tables/spellings.ts';
import { wordEnd, wordStart } from './words.ts';

/** These alphabets have look-alike letters. All other alphabets are counted together as OTHER. */
const ALPHABETS = 'Latin Cyrillic Greek Armenian Georgian Cherokee Coptic Canadian_Aboriginal Lisu Tifinagh Runic'
  .split(' ')
  .map((name) => new RegExp(`\\p{sc=${name}}`, 'u'));
const LATIN = 0;
/** From this alphabet on, a message is more often fancy text than a real language. */
const FIRST_RARE = 5;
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

/** Returns a word's letters in their own alphabet, without case, accents or repeats. */
function nativeLetters(word: string): string {
  const letters = normalized(word, 'NFKC').match(/\p{L}/gu) ?? [];
  return letters
    .map(bareLetter)
    .join('')
    .replace(/(.)\1+/gu, '$1');
}

/** Tells a look-alike from a real word of another alphabet: `сор` in a Russian sentence is not `cop`. */
export class AlphabetGuard {
  readonly #text: FoldedText;
  #serial = 0;
  /** For each alphabet, these count its letters in the current text, and those that look like no Latin letter. */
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
      // Two letters of one alphabet may fold to the same code (в and ь both look like b) and still spell different
      // words.
      const onlyLetters = !/[\d*@$!|]/.test(text.typed(start, end));
      return alphabet !== LATIN && onlyLetters && nativeLetters(text.typed(start, end)) !== termLetters.join('');
    }
    // The author of a term that mixes alphabets meant it to be matched by shape.
    if (termLetters.some((letter) => alphabetOf(letter) === alphabet)) return false;
    return this.#isWrittenIn(alphabet, own);
  }

  /** Tells whether the message is written in `alphabet`. The `own` letters of the word in question are not counted. */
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
    if (alphabet >= FIRST_RARE && distinctive[alphabet] === 0) return false;
    const others = letters.reduce((sum, count) => sum + count) - letters[alphabet];
    const rest = letters[alphabet] - own;
    // Players mix English into their language, so an alphabet with distinctive letters needs only a quarter of the
    // text.
    return rest >= others || (distinctive[alphabet] > 0 && 3 * rest >= others);
  }
}
