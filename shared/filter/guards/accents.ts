// Accents are usually decoration, or are left out in haste. This guard finds the places where they make another word.
import { normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { ACCENTED, LETTER, SPACE, stringOf } from '../characters/unit.ts';
import type { Alignment } from '../matching/alignment.ts';
import { isKnown, isOrdinary } from './ordinary-words.ts';
import { wordEnd, wordStart } from './words.ts';

// These expressions read lower-case text in which each mark is a separate character (NFD).
const ACCENT = /\p{M}|[đı]/gu;
const VIETNAMESE_ACCENTS = /^[\u0300-\u0303\u0306\u0309\u031b\u0323đ]+$/u;
const ONLY_VIETNAMESE = /[\u0309\u031b\u0323đ]|[\u0302\u0306][\u0300\u0301\u0303]/u;
const VIETNAMESE_SYLLABLE = /^(?:ngh?|[cgknpt]h|tr|[bcdghklmnpqrstvx])?[aeiouy]{1,3}(?:ch|ng|nh|[cmnpt])?$/;
const SPANISH_ENYE = /[aeiou]\u0301?n\u0303[aeiou]/u;
/** In Turkish the first vowel belongs to the root, and after ı the later vowels are back vowels too. */
const TURKISH_DOTLESS_ROOT = /^[^aeiouı]?\p{M}?ı[^ei]*$/u;
const ONE_SYLLABLE = /^[^aeiouy]*[aeiouy]+[^aeiouy]*$/;
/** These frequent words of other languages are not English words. */
const FOREIGN_WORDS = new Set(
  `el los las una que por es de du le les une est je avec der und ist nicht ein eine ich das uma com nao
  bir bu ve cok ben sen och att jag det`.split(/\s+/),
);
/** A longer English word with accents is most often the same word in another language, as imbécile is. */
const MAX_ENGLISH_LETTERS = 5;

/** The dot of a Turkish capital İ is not an accent. */
const decomposed = (typed: string) => normalized(typed, 'NFD').toLowerCase().replaceAll('i\u0307', 'i');
/** Lists a word's accents without their places, because Vietnamese writers put a tone on different vowels. */
const accentsOf = (word: string) => [...new Set(word.match(ACCENT))].sort().join('');

/** One word of a term, and the text that matched it. */
interface WordPair {
  /** This is the term's word without accents. */
  bare: string;
  written: string;
  start: number;
  end: number;
}

function wordPairs({ spelling, positions, end }: Alignment): WordPair[] {
  const { units } = spelling;
  const written = decomposed(spelling.text).split(/\s+/);
  const pairs: WordPair[] = [];
  for (let first = 0, index = 1; index <= units.length; index++) {
    if (index < units.length && (units[index] & SPACE) === 0) continue;
    if (index > first) {
      pairs.push({
        bare: stringOf(units, first, index),
        written: written[pairs.length] ?? '',
        start: positions[first],
        end: index === units.length ? end : positions[index - 1] + 1,
      });
    }
    first = index + 1;
  }
  return pairs;
}

export class AccentGuard {
  readonly #text: FoldedText;
  #serial = 0;
  #language = { vietnamese: false, foreign: false };

  constructor(text: FoldedText) {
    this.#text = text;
  }

  /** Tells whether the accents of the text, or their absence, make it another word than the term. */
  isAnotherWord(alignment: Alignment): boolean {
    const pairs = wordPairs(alignment);
    return pairs.some((pair) => {
      const typed = accentsOf(decomposed(this.#text.typed(pair.start, pair.end)));
      if (typed === accentsOf(pair.written)) return false;
      return accentsOf(pair.written) === '' ? this.#hasOwnAccents(pair) : this.#lacksAccents(pair, typed, pairs);
    });
  }

  /** The term's word has accents, and the text has none or other ones. */
  #lacksAccents({ bare, written }: WordPair, typed: string, pairs: readonly WordPair[]): boolean {
    if (SPANISH_ENYE.test(written)) return !typed.includes('\u0303');
    if (!ONE_SYLLABLE.test(bare)) return false;
    if (pairs.length === 1) return true;
    // Many people type without any accents, and the other words of a phrase then show what is meant.
    return this.#languageOfText().vietnamese || pairs.every((pair) => isOrdinary(pair.bare));
  }

  /** The term's word has no accent, and the text has some. */
  #hasOwnAccents({ bare, start, end }: WordPair): boolean {
    const text = this.#text;
    const [from, to] = [wordStart(text, start), wordEnd(text, end)];
    const word = decomposed(text.typed(from, to));
    const { vietnamese, foreign } = this.#languageOfText();
    if (vietnamese && VIETNAMESE_SYLLABLE.test(text.folded(from, to))) return VIETNAMESE_ACCENTS.test(accentsOf(word));
    if (isKnown(bare)) return foreign && bare.length <= MAX_ENGLISH_LETTERS && !ONLY_VIETNAMESE.test(word);
    return (SPANISH_ENYE.test(word) && bare.length <= MAX_ENGLISH_LETTERS) || TURKISH_DOTLESS_ROOT.test(word);
  }

  /** Guesses from its words whether the message is Vietnamese, and whether it is in any language other than English. */
  #languageOfText(): { vietnamese: boolean; foreign: boolean } {
    const text = this.#text;
    if (this.#serial === text.serial) return this.#language;
    this.#serial = text.serial;
    const language = { vietnamese: false, foreign: false };
    for (let start = 0, end = 0; start < text.length; start = end + 1) {
      let flags = 0;
      for (end = start; text.units[end] & LETTER; end++) flags |= text.units[end];
      const word = text.folded(start, end);
      language.foreign ||= FOREIGN_WORDS.has(word);
      if ((flags & ACCENTED) === 0) continue;
      language.foreign ||= !isKnown(word);
      language.vietnamese ||=
        VIETNAMESE_SYLLABLE.test(word) && ONLY_VIETNAMESE.test(decomposed(text.typed(start, end)));
    }
    this.#language = language;
    return language;
  }
}
