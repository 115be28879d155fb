import { foldCode, NOT_PLAIN, plainUnit } from '../../filter/characters/fold.ts';
import { CODE, DIGIT, LETTER, MARK, SPACE, UNSPACED, WORD } from '../../filter/characters/unit.ts';
import type { Hit } from '../../filter/result.ts';
import { CONTACT_WORDS, findContacts, SHORT_NAME } from './contacts.ts';
import { BINS, FINGERPRINT_WORDS, type Fingerprint, mix, varietyOf } from './fingerprint.ts';

// The traits of one text are a row of 32-bit words: the fingerprint, and then these.
const HASH = FINGERPRINT_WORDS;
const LENGTH = HASH + 1;
const FLAGS = HASH + 2;
const MENTIONS = HASH + 3;
const STACKED_MARKS = HASH + 4;
const SYMBOLS = HASH + 5;
const BLANK_LINES = HASH + 6;
const CAPITALS = HASH + 7;
export const TRAIT_WORDS = HASH + 8;

const HAS_LINK = 1;
const HAS_CONTACT = 2;
const HAS_HIT = 4;
const HAS_ABUSE = 8;
const HAS_SEVERE_HIT = 16;

/**
 * What the checks know about a text. Matching threads read the traits of a whole batch into one array, and this class
 * is a view of one row of it. Moving the view to another row allocates nothing.
 */
export class Traits {
  /** The fingerprint is at the start of the row, so `words` and `offset` can be passed to `similarity`. */
  words: Int32Array = new Int32Array(TRAIT_WORDS);
  offset = 0;

  moveTo(words: Int32Array, row: number): this {
    this.words = words;
    this.offset = row * TRAIT_WORDS;
    return this;
  }

  /** A copy of the fingerprint. */
  get fingerprint(): Fingerprint {
    return this.words.slice(this.offset, this.offset + FINGERPRINT_WORDS);
  }

  /** A hash of the whole folded text. */
  get hash(): number {
    return this.words[this.offset + HASH];
  }

  /** The number of letters and digits. A Chinese character counts as two, and a run of one letter counts once. */
  get length(): number {
    return this.words[this.offset + LENGTH];
  }

  /** How many different shingles the text has, up to 32. */
  get variety(): number {
    return varietyOf(this.words, this.offset);
  }

  get hasLink(): boolean {
    return (this.words[this.offset + FLAGS] & HAS_LINK) !== 0;
  }

  /** Whether it has an email address, a number to call, or an id after the name of a messenger. */
  get hasContact(): boolean {
    return (this.words[this.offset + FLAGS] & HAS_CONTACT) !== 0;
  }

  /** Whether it has a hit that goes to review. */
  get hasHit(): boolean {
    return (this.words[this.offset + FLAGS] & HAS_HIT) !== 0;
  }

  /** Whether one of those hits is more than swearing: an insult, a threat, or a term of any other category. */
  get hasAbuse(): boolean {
    return (this.words[this.offset + FLAGS] & HAS_ABUSE) !== 0;
  }

  get hasSevereHit(): boolean {
    return (this.words[this.offset + FLAGS] & HAS_SEVERE_HIT) !== 0;
  }

  get mentions(): number {
    return this.words[this.offset + MENTIONS];
  }

  /** The number of combining marks beyond the second on one letter. */
  get stackedMarks(): number {
    return this.words[this.offset + STACKED_MARKS];
  }

  /** The number of signs, emoji and invisible characters, and of repeats of one letter beyond the third. */
  get symbols(): number {
    return this.words[this.offset + SYMBOLS];
  }

  /** The number of lines with at most one visible character. */
  get blankLines(): number {
    return this.words[this.offset + BLANK_LINES];
  }

  /** The percentage of Latin letters that are capitals. */
  get capitalsPercent(): number {
    return this.words[this.offset + CAPITALS];
  }
}

/** Reads the traits of one text, given the filter's hits in it. */
export function traitsOf(text: string, hits: readonly Hit[] = []): Traits {
  const traits = new Traits();
  writeTraits(text, hits, traits.words, 0);
  return traits;
}

const LINK_START = /https?:\/\/(?:www\.)?|www\./gi;

/** Reads the traits of a text into one row of `words`. */
export function writeTraits(text: string, hits: readonly Hit[], words: Int32Array, row: number): void {
  const offset = row * TRAIT_WORDS;
  let flags = 0;
  if (scan(text, words, offset)) {
    for (const { kind } of findContacts(text)) flags |= kind === 'link' ? HAS_LINK : HAS_CONTACT;
    // All links begin alike, which would make links to different pages seem to be the same text.
    if (flags & HAS_LINK) scan(text.replace(LINK_START, ''), words, offset);
  }
  for (const { category, severity, review } of hits) {
    if (review === false) continue;
    if (severity >= 3) flags |= HAS_ABUSE | HAS_SEVERE_HIT;
    flags |= category === 'profanity' ? HAS_HIT : HAS_HIT | HAS_ABUSE;
  }
  words[offset + FLAGS] = flags;
}

/** For each digit, the letter that it can stand for. "ch3ap" and "cheap" then have the same shingles. */
const LETTER_OF_DIGIT = Uint8Array.from('oi2eas6t89', (letter) => letter.charCodeAt(0));
/** For each ASCII character, 1 if it joins the parts of a link, an address or an id. */
const JOINS_ADDRESS = new Uint8Array(0x80).map((_, code) => Number('./@:_#'.includes(String.fromCharCode(code))));
/** For each UTF-16 unit, 1 if it is a Chinese numeral after folding. */
const IS_NUMERAL = new Uint8Array(0x10000);
for (const numeral of '〇零一二三四五六七八九幺两壹贰叁参肆伍陆柒捌玖') IS_NUMERAL[numeral.charCodeAt(0)] = 1;
/** A number to call has at least this many digits. */
const MIN_DIGITS = 7;
const AT_SIGN = 0x40;
const IDEOGRAPHIC_DOT = 0x3002;
const NO_HASH = 0x7fffffff;

/** For each bin of the text that is being scanned, the smallest hash so far. A scan empties it at its end. */
const smallest = new Int32Array(BINS).fill(NO_HASH);

function addShingle(shingle: number): void {
  const hash = mix(shingle);
  const bin = hash & (BINS - 1);
  if (hash >>> 5 < smallest[bin]) smallest[bin] = hash >>> 5;
}

/**
 * Fills in a row, except for its flags, in one pass over the text. It returns whether the text has the digits or signs
 * that a link or a contact needs, since looking for those costs several times as much as this pass.
 *
 * A shingle is three letters in a row, or one or two Chinese characters. Spaces, signs and the names in mentions are
 * skipped, and a run of one letter counts as one letter, so that padding a text does not change its fingerprint.
 */
function scan(text: string, words: Int32Array, offset: number): boolean {
  let hash = 0;
  let length = 0;
  let mentions = 0;
  let stackedMarks = 0;
  let symbols = 0;
  let blankLines = 0;
  let letters = 0;
  let capitals = 0;
  let digits = 0;
  let unspaced = 0;
  let numerals = 0;
  // These describe what came just before: the last unit, the last two letters, and the runs that are under way.
  let previous = SPACE;
  let last = 0;
  let secondLast = 0;
  let repeats = 0;
  let marks = 0;
  let visibleInLine = 0;
  let inMention = false;
  let hasJoint = false;

  for (let at = 0, end = text.length; at < end; at++) {
    const typed = text.charCodeAt(at);
    let unit = plainUnit(typed);
    if (unit === NOT_PLAIN) {
      const codePoint = text.codePointAt(at) ?? 0;
      if (codePoint > 0xffff) at++;
      unit = foldCode(codePoint)[0] ?? 0;
      if (unit === 0 || unit & MARK) {
        if (unit === 0) symbols += codePoint === 0x200d || codePoint === 0xfe0f ? 0 : 1;
        else if (++marks > 2) stackedMarks++;
        continue;
      }
    }
    marks = 0;
    let code = unit & CODE;
    hash = Math.imul(hash ^ code, 0x01000193);
    const before = previous & CODE;

    if (unit & (WORD | UNSPACED)) {
      visibleInLine++;
      if (before === AT_SIGN) mentions++;
      if (unit & UNSPACED) {
        unspaced++;
        numerals += IS_NUMERAL[code & 0xffff];
        inMention = false;
      } else {
        hasJoint ||= before < 0x80 ? JOINS_ADDRESS[before] === 1 && !inMention : before === IDEOGRAPHIC_DOT;
        if (unit & DIGIT) {
          digits++;
          code = LETTER_OF_DIGIT[code - 0x30];
        } else if (unit & LETTER) {
          letters++;
          if (typed >= 0x41 && typed <= 0x5a) capitals++;
          // A letter in disguise, such as a full-width one, would get past the search for the names of messengers.
          else if (typed > 0x2ff && code < 0x80) hasJoint = true;
        }
      }
      if (code === last) {
        if (++repeats > 2) symbols++;
      } else if (!inMention) {
        if (unit & UNSPACED) {
          addShingle(code);
          addShingle(Math.imul(last, 0x9e3779b1) + code);
          length += 2;
        } else if (++length > 2) addShingle(Math.imul(Math.imul(secondLast, 0x01000193) + last, 0x9e3779b1) + code);
        secondLast = last;
        last = code;
        repeats = 0;
      }
    } else if (unit & SPACE) {
      inMention = false;
      hasJoint ||= before === 0x3a;
      if (typed === 0x0a || typed === 0x2028 || typed === 0x2029) {
        if (visibleInLine <= 1) blankLines++;
        visibleInLine = 0;
      } else if (typed === 0x2800) symbols++;
    } else {
      visibleInLine++;
      symbols++;
      inMention = code === AT_SIGN ? (previous & SPACE) !== 0 : inMention && code === 0x5f;
      // Discord writes some mentions as <@!123> or <@&123>.
      if (before === AT_SIGN && (code === 0x21 || code === 0x26 || code === 0x5f)) continue;
    }
    previous = unit;
  }
  if (length > 0 && length <= 2) addShingle(Math.imul(secondLast, 0x01000193) + last);

  for (let word = 0; word < FINGERPRINT_WORDS; word++) {
    let bytes = 0;
    for (let bin = 4 * word + 3; bin >= 4 * word; bin--) {
      const least = smallest[bin];
      bytes = (bytes << 8) | (least === NO_HASH ? 0 : least & 0xff || 1);
      smallest[bin] = NO_HASH;
    }
    words[offset + word] = bytes;
  }
  words[offset + HASH] = hash;
  words[offset + LENGTH] = length;
  words[offset + MENTIONS] = mentions;
  words[offset + STACKED_MARKS] = stackedMarks;
  words[offset + SYMBOLS] = symbols;
  words[offset + BLANK_LINES] = blankLines;
  words[offset + CAPITALS] = letters === 0 ? 0 : (100 * capitals) / letters;
  if (hasJoint || digits >= 3 || (digits + mentions > 0 && SHORT_NAME.test(text))) return true;
  if (unspaced > 0 && (letters + digits >= 5 || numerals + digits >= MIN_DIGITS)) return true;
  return letters >= 4 && CONTACT_WORDS.test(text);
}
