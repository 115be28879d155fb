// What Redis and MySQL have in common: they hold separate values, not a file.

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt, Warnings } from '../../../shared/dictionary/readers/fault.ts';
import type { Reading, ReadOptions } from '../../../shared/dictionary/readers/read.ts';
import { RuleList } from '../../../shared/dictionary/readers/rule-list.ts';

export interface Values {
  list: RuleList;
  /** A value's text. One value is too short to guess an encoding from, so it is UTF-8 unless the operator says. */
  decode(bytes: Buffer, position: number): string;
}

/** Gathers what `fill` adds. Messages name a position as `noun 3`. */
export function readValues(noun: string, { name, encoding }: ReadOptions, fill: (values: Values) => void): Reading {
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
  return { dictionary: { name, rules: list.rules }, warnings: warnings.list(), isWhole: false };
}
