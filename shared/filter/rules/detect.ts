import { NOT_PLAIN, plainUnit } from '../characters/fold.ts';
import { stringOf, WORD } from '../characters/unit.ts';
import { findEmails, findLinks } from './links.ts';
import { findNumbers, isDigit } from './numbers.ts';

/** Each detector reads the folded text, so disguised forms count, and returns spans of the typed text in order. */
export const DETECTORS = { link: findLinks, email: findEmails, number: findNumbers };

// These values say what a character means to `mayHaveAddressOrNumber`. Each is learned when it is first seen.
const Sign = { unknown: 0, none: 1, digit: 2, dot: 3, address: 4 };
const signs = new Uint8Array(0x10000);

function signOf(code: number): number {
  const unit = plainUnit(code);
  if (unit === NOT_PLAIN || '@/'.includes(stringOf([unit]))) return Sign.address;
  if ('.。'.includes(stringOf([unit]))) return Sign.dot;
  return isDigit(unit) ? Sign.digit : Sign.none;
}

/** Reads the text as typed. Returns false only if no detector can find anything in it. */
export function mayHaveAddressOrNumber(source: string, minDigits: number): boolean {
  for (let at = 0, digits = 0; at < source.length; at++) {
    const code = source.charCodeAt(at);
    if (signs[code] === Sign.none) continue;
    signs[code] ||= signOf(code);
    const sign = signs[code];
    if (sign === Sign.address || (sign === Sign.digit && ++digits >= minDigits)) return true;
    if (sign === Sign.dot && at + 1 < source.length && plainUnit(source.charCodeAt(at + 1)) & WORD) return true;
  }
  return false;
}
