// A nickname has no spaces, so a strong term needs no edge there. This guard spares the ordinary words that hold one.
import type { FoldedText } from '../characters/folded-text.ts';
import type { Span } from '../result.ts';
import { isOrdinary } from './ordinary-words.ts';
import { wordEnd, wordStart } from './words.ts';

/** A word that holds a term, or a part of one, reaches at most this many letters past it. */
const REACH = 12;
const MIN_WORD = 3;

/** Tells whether the hit lies inside one ordinary word (`cocktail`), or across two of them (`penisland`). */
export function isInOrdinaryWords(text: FoldedText, { start, end }: Span): boolean {
  const first = Math.max(wordStart(text, start), start - REACH);
  const letters = text.folded(first, Math.min(wordEnd(text, end), end + REACH));
  const [from, to] = [start - first, end - first];
  const isWord = (head: number, tail: number) => tail - head >= MIN_WORD && isOrdinary(letters.slice(head, tail));
  for (let head = from; head >= 0; head--) {
    for (let tail = to; tail <= letters.length; tail++) {
      // The term itself and its plural may be words too.
      if (head === from && (tail === to || letters.slice(to, tail) === 's')) continue;
      if (isWord(head, tail)) return true;
      for (let cut = from + 1; cut < to; cut++) if (isWord(head, cut) && isWord(cut, tail)) return true;
    }
  }
  return false;
}
