import { ENGLISH_WORDS } from '../generated/english-words.ts';

/** These are the size classes of the SCOWL word lists, from the most common words to those of a large dictionary. */
const LEVELS = [10, 20, 35, 40, 50, 55, 60, 70];
/** Words up to this level are found in a dictionary of ordinary size. */
const LAST_ORDINARY_LEVEL = 60;
/** These words are common in chat, but SCOWL leaves them out or ranks them as rare. */
const CHAT_WORDS = `a i u ur im ive ok um uh yo ya ty gg wp np lol pls plz idk btw omg tv pc vs etc mr mrs dr
  dont cant wont didnt doesnt isnt thats youre whats`.split(/\s+/);
const MAX_REMEMBERED = 50_000;

const levels = new Map(CHAT_WORDS.map((word) => [word, LEVELS[0]]));
/** For the first two letters of some words, this holds their group until it is first needed. */
let unread: Map<string, string> | undefined;
let segmenter: Intl.Segmenter | undefined;
const unspacedWords = new Map<string, boolean>();

/**
 * Reads one group of words, such as `ace2Dd2Ds2`. Each word ends with the index of its level. Each word but the first
 * begins with a capital, which says how many letters it shares with the word before it (A is none, B is one).
 */
function readGroup(group: string): void {
  for (let at = 0, start = 0, word = ''; at < group.length; at++) {
    const level = LEVELS[group.charCodeAt(at) - 0x30];
    if (level === undefined) continue;
    word =
      start === 0 ? group.slice(0, at) : word.slice(0, group.charCodeAt(start) - 0x41) + group.slice(start + 1, at);
    if (!levels.has(word)) levels.set(word, level);
    start = at + 1;
  }
}

/** Returns how rare a lower-case English word is. A lower number is more common, and Infinity means an unknown word. */
export function rarityOf(word: string): number {
  unread ??= new Map(ENGLISH_WORDS.split(' ').map((group) => [group.slice(0, 2), group]));
  const group = unread.get(word.slice(0, 2));
  if (group !== undefined) {
    unread.delete(word.slice(0, 2));
    readGroup(group);
  }
  return levels.get(word) ?? Number.POSITIVE_INFINITY;
}

export function isKnown(word: string): boolean {
  return Number.isFinite(rarityOf(word));
}

export function isOrdinary(word: string): boolean {
  return rarityOf(word) <= LAST_ORDINARY_LEVEL;
}

/** Tells whether some Chinese, Japanese or Thai characters form one word, according to the runtime's ICU dictionary. */
export function isUnspacedWord(characters: string): boolean {
  let answer = unspacedWords.get(characters);
  if (answer === undefined) {
    segmenter ??= new Intl.Segmenter('zh', { granularity: 'word' });
    answer = segmenter.segment(characters).containing(0)?.segment === characters;
    if (unspacedWords.size === MAX_REMEMBERED) unspacedWords.clear();
    unspacedWords.set(characters, answer);
  }
  return answer;
}
