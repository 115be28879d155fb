// Detects garbled terms. A valid UTF-8 file can hold them if an earlier program misread the list and saved the result.

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt } from '../fault.ts';
import { chineseWords, isCommonSimplified } from './likelihood.ts';

const LOST = /\ufffd|锟斤拷|^\?{2,}$/;
/** Matches escapes and HTML entities. The `;` is optional, because it may have been read as a separator. */
const ESCAPED =
  /\\u[\da-f]{4}|&#(\d{2}|x[\da-f]{2})|&(amp|quot|apos|szlig|[a-z](acute|grave|uml|circ|tilde|cedil))(;|$)/i;
const TRAIL = '[\\x80-\\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]';
const UTF8_AS_WESTERN = new RegExp(`[Â-ÅÐÑ]${TRAIL}|[â-éï]${TRAIL}{2}|ð${TRAIL}{3}`);
const CHINESE_AS_WESTERN = /^(?:[\xa1-\xfe][@-~\xa1-\xfe]){2,}$/;
/** Only this many terms are encoded again as a test. The test is slow, and such damage affects a whole file anyway. */
const SLOW_TESTS = 300;

const isWords = (text: string) => chineseWords(text).join('').length >= Math.max(2, text.length * 0.6);

/** Returns a test that says how a term was damaged, or undefined if it seems sound. Make one for each file. */
export function createDamageTest(): (term: string) => string | undefined {
  let slowTestsLeft = SLOW_TESTS;

  function originalOf(term: string): string | undefined {
    if (UTF8_AS_WESTERN.test(term)) {
      const bytes = iconv.encode(term, /[\x80-\x9f]/.test(term) ? 'latin1' : 'windows-1252');
      if (isUtf8(bytes)) return bytes.toString();
    }
    if (slowTestsLeft === 0) return undefined;
    if (CHINESE_AS_WESTERN.test(term) && /[\xa1-\xbf]|[À-þ]{4}/.test(term)) {
      slowTestsLeft--;
      return ['gbk', 'big5'].map((encoding) => iconv.decode(Buffer.from(term, 'latin1'), encoding)).find(isWords);
    }
    if (!/^[\u4e00-\u9fff][^\0-\x7f]{2}/.test(term)) return undefined;
    slowTestsLeft--;
    if (isCommonSimplified(term[0])) return undefined;
    const text = iconv.encode(term, 'gb18030').toString();
    return isWords(text) && !isWords(term) ? text : undefined;
  }

  return (term) => {
    if (LOST.test(term)) return `${excerpt(term)} has lost characters to a wrong encoding`;
    if (ESCAPED.test(term)) return `${excerpt(term)} holds an escape where a character should be`;
    const original = originalOf(term);
    return original && `${excerpt(term)} looks like ${excerpt(original)} garbled by a wrong encoding`;
  };
}
