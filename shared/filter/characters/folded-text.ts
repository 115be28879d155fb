import type { Span } from '../result.ts';
import { foldCode, NOT_PLAIN, plainUnit } from './fold.ts';
import { prototypeOf } from './look-alikes.ts';
import { ACCENTED, CAPITAL, CODE, codeOf, FOREIGN, JOINED, LETTER, MARK, SYMBOL, stringOf, UNSPACED } from './unit.ts';

/** This invisible character stands where markup was taken out of a text. It is a word's edge. */
export const EDGE = '\u2063';

const JOINER = 0x200d;
/** No real emoji has more parts than this. The limit stops a chain of thousands from counting as one filler. */
const MAX_JOINED = 8;
const INDICATOR_A = 0x1f1e6;
/** A country's flag is one unit, with a code past the end of Unicode, so that no term can match half of a flag. */
const FIRST_FLAG = 0x110000;

const EXTENDS = /[\p{Grapheme_Extend}\p{M}\u200d]/u;
const PICTOGRAPH = /\p{Extended_Pictographic}/u;
const GREEK = /\p{sc=Greek}/u;
/** These marks are only decoration, or are usually left out by writers of their script. */
const ACCENT = /[\p{sc=Inherited}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}]/u;
// biome-ignore lint/complexity/useRegexLiterals: the compiler's target has no `v` flag
const FLAGS = new RegExp('^\\p{RGI_Emoji_Flag_Sequence}+$', 'v');

const isIndicator = (code = 0) => code >= INDICATOR_A && code < INDICATOR_A + 26;
const isSkinTone = (code: number) => code >= 0x1f3fb && code <= 0x1f3ff;
const isTrailingJamo = (code: number) => code >= 0x1160 && code <= 0x11ff;
const fits = (pattern: RegExp, code: number) => pattern.test(String.fromCodePoint(code));

/** Holds a text in the folded form that the matchers read. One instance is reused, so folding allocates no memory. */
export class FoldedText {
  source = '';
  /** This holds `length` units, followed by a zero. */
  units = new Int32Array(256);
  length = 0;
  /** This is true if every character is plain. Unit i then comes from `source[i]`. */
  plain = true;
  /** This combines the flags of all units. */
  flags = 0;
  /** This number changes with each loaded text, so that a cache can tell which text it belongs to. */
  serial = 0;
  /**
   * For each unit, these hold the span of its character and marks in `source`. They are not filled for a plain text.
   */
  #starts = new Int32Array(256);
  #ends = new Int32Array(256);
  /** This is the last letter as typed. A following mark may turn it into another letter. */
  #base = 0;

  load(source: string): this {
    this.source = source;
    this.serial++;
    if (source.length >= this.units.length) this.#grow(source.length);
    const { units } = this;
    const { length } = source;
    let flags = 0;
    for (let at = 0; at < length; at++) {
      const unit = plainUnit(source.charCodeAt(at));
      if (unit === NOT_PLAIN) return this.#loadAny(source);
      units[at] = unit;
      flags |= unit;
    }
    units[length] = 0;
    this.length = length;
    this.flags = flags;
    this.plain = true;
    return this;
  }

  /** Returns the unit before position `at`, or zero at the start of the text. */
  before(at: number): number {
    return at > 0 ? this.units[at - 1] : 0;
  }

  /** Converts the start of a span of units to a position in the typed text. */
  typedStart(start: number): number {
    return this.plain ? start : this.#starts[start];
  }

  /** Converts the end of a span of units to a position in the typed text. */
  typedEnd(end: number): number {
    return this.plain ? end : this.#ends[end - 1];
  }

  typedSpan(start: number, end: number): Span {
    return { start: this.typedStart(start), end: this.typedEnd(end) };
  }

  /** Tells whether markup was taken out just before the unit at `at`. */
  followsMarkup(at: number): boolean {
    return !this.plain && at < this.length && this.source[this.#starts[at] - 1] === EDGE;
  }

  typed(start: number, end: number): string {
    return this.source.slice(this.typedStart(start), this.typedEnd(end));
  }

  folded(start: number, end: number): string {
    return stringOf(this.units, start, end);
  }

  #grow(length: number): void {
    const grown = (array: Int32Array) => {
      const larger = new Int32Array(2 * length + 2);
      larger.set(array);
      return larger;
    };
    this.units = grown(this.units);
    this.#starts = grown(this.#starts);
    this.#ends = grown(this.#ends);
  }

  #push(unit: number, start: number, end: number): void {
    if (this.length + 1 >= this.units.length) this.#grow(this.length);
    this.units[this.length] = unit;
    this.#starts[this.length] = start;
    this.#ends[this.length++] = end;
    this.flags |= unit;
  }

  #loadAny(source: string): this {
    this.length = 0;
    this.flags = 0;
    this.plain = false;
    for (let at = 0; at < source.length; ) {
      const plain = plainUnit(source.charCodeAt(at));
      if (plain === NOT_PLAIN) {
        at = this.#pushSpecial(at);
      } else {
        this.#base = source.charCodeAt(at);
        this.#push(plain, at, ++at);
      }
    }
    this.units[this.length] = 0;
    return this;
  }

  /** Folds the character at `start`, and returns where the next one is. */
  #pushSpecial(start: number): number {
    const { source } = this;
    const code = source.codePointAt(start) ?? 0;
    const end = start + (code > 0xffff ? 2 : 1);
    if (isIndicator(code)) return this.#pushIndicators(start);
    const units = this.#greekInLatin(code, start) ?? foldCode(code);
    const last = this.before(this.length);
    if (units.length === 0 || (isSkinTone(code) && last & SYMBOL)) {
      if (units.length > 0 || fits(EXTENDS, code)) this.#attach(start, end);
      return end;
    }
    const joined = this.#continuesEmoji(code, start) ? JOINED : 0;
    for (let index = 0; index < units.length; index++) {
      const unit = units[index];
      if (unit & MARK || isTrailingJamo(unit & CODE)) {
        this.#pushMark(unit & CODE, start, end);
      } else {
        this.#base = units.length === 1 && code > 0x3000 ? unit & CODE : code;
        this.#push(unit | joined, start, end);
      }
    }
    return end;
  }

  #continuesEmoji(code: number, at: number): boolean {
    if (this.source.charCodeAt(at - 1) !== JOINER || !fits(PICTOGRAPH, code)) return false;
    let parts = 0;
    while (this.before(this.length - parts) & JOINED) parts++;
    return parts < MAX_JOINED && (this.before(this.length) & SYMBOL) !== 0;
  }

  /**
   * The capitals Η, Ν and Υ resemble other Latin letters than η, ν and υ do. Outside a Greek word, the shape decides.
   */
  #greekInLatin(code: number, at: number): readonly number[] | undefined {
    if (code < 0x391 || code > 0x3a9) return undefined;
    if (GREEK.test(this.source.charAt(at - 1) + this.source.charAt(at + 1))) return undefined;
    return [codeOf(prototypeOf(String.fromCharCode(code))) | LETTER | FOREIGN | CAPITAL];
  }

  #attach(start: number, end: number): void {
    if (this.length > 0 && this.#ends[this.length - 1] === start) this.#ends[this.length - 1] = end;
  }

  #pushMark(mark: number, start: number, end: number): void {
    const last = this.before(this.length);
    if (last & (FOREIGN | UNSPACED)) {
      const composed = String.fromCodePoint(last & UNSPACED ? last & CODE : this.#base, mark).normalize('NFC');
      const units = composed.length === 1 ? foldCode(codeOf(composed)) : [];
      if (units.length === 1 && !(last & MARK)) {
        this.#base = codeOf(composed);
        this.units[this.length - 1] = units[0];
        this.#ends[this.length - 1] = end;
        return;
      }
      // A script's own marks are in its Unicode block. Marks from another script are only decoration.
      if (mark >> 8 === (last & CODE) >> 8 && !fits(ACCENT, mark)) {
        this.#push(mark | MARK | (last & (LETTER | UNSPACED | FOREIGN)), start, end);
        return;
      }
    } else if (last & LETTER) {
      this.units[this.length - 1] |= ACCENTED;
      this.flags |= ACCENTED;
    }
    this.#attach(start, end);
  }

  /** Reads a run of regional indicators as flags if all of them form real flags, and as letters otherwise. */
  #pushIndicators(start: number): number {
    const { source } = this;
    const letterAt = (at: number) => (source.codePointAt(at) ?? 0) - INDICATOR_A;
    let end = start;
    while (isIndicator(source.codePointAt(end))) end += 2;
    if (FLAGS.test(source.slice(start, end))) {
      for (let at = start; at < end; at += 4) {
        this.#push((FIRST_FLAG + 26 * letterAt(at) + letterAt(at + 2)) | SYMBOL, at, at + 4);
      }
    } else {
      for (let at = start; at < end; at += 2) this.#push((0x61 + letterAt(at)) | LETTER, at, at + 2);
    }
    return end;
  }
}
