// The code that the Redis and MySQL sources share. Both hold separate values instead of a file.

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt, Warnings } from '../../../shared/dictionary/readers/fault.ts';
import type { ReadOptions, WordList } from '../../../shared/dictionary/readers/read.ts';
import { RuleList } from '../../../shared/dictionary/readers/rule-list.ts';

export interface Values {
  list: RuleList;
  /** Decodes one value. It is too short to guess an encoding from, so it is UTF-8 unless the operator names another. */
  decode(bytes: Buffer, position: number): string;
}

/** Builds a word list from the rules that `fill` adds. Errors name a position with `noun`, as in "row 3". */
export function readValues(noun: string, { name, encoding }: ReadOptions, fill: (values: Values) => void): WordList {
  const warnings = new Warnings();
  const list = new RuleList(warnings, { acceptsDamage: encoding !== undefined });
  list.place = (position) => `${noun} ${position}`;

  function decode(bytes: Buffer, position: number): string {
    const text = encoding ? iconv.decode(bytes, encoding) : bytes.toString();
    if (!text.includes('\ufffd') || (!encoding && isUtf8(bytes))) return text;
    return list.refuse(
      position,
      `${excerpt(text)} is not valid ${encoding ?? 'utf-8'}: mend it, or name its --encoding`,
    );
  }

  fill({ list, decode });
  list.finish();
  return { dictionary: { name, rules: list.rules }, warnings: warnings.list(), isWhole: false };
}
