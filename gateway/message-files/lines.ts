// Reads files that have a message on each line: plain text, JSON lines, and logs such as `[18:05:00] <ann> hello`.
import { refuse, type Warnings } from '../../shared/dictionary/readers/fault.ts';
import { parseJson } from '../../shared/fields.ts';
import type { Entries, NamedColumns } from './fields.ts';
import { entriesOfItems } from './json.ts';
import { looksLikeTime } from './times.ts';

export interface Line {
  where: string;
  text: string;
}

const OBJECT = /^\s*\{\s*"/;
const LOG_LINE = /^\[?(\d[\d\-/.:T ]{3,28}\dZ?)\]?\s+(?:<[@+ ]?([^<>\s]{1,50})>|([^\s:：]{1,50})[:：])\s?(.*)$/;
/** A log also has lines that are not chat, such as joins. At least this share of its lines must be chat. */
const LOG_SHARE = 0.6;

/** Returns the lines that are not blank. */
export function linesOf(text: string): Line[] {
  return text
    .split('\n')
    .flatMap((line, index) => (line.trim() ? [{ where: `line ${index + 1}`, text: line.trimEnd() }] : []));
}

export const areJsonLines = (lines: Line[]): boolean =>
  lines.filter(({ text }) => OBJECT.test(text)).length > lines.length / 2;

/** Reads each line as a JSON object, or else as a message's text. */
export function readLines(lines: Line[], named: NamedColumns): Entries {
  const isJson = areJsonLines(lines);
  const items = lines.map(({ where, text }) => {
    if (!OBJECT.test(text)) return { where, value: text };
    return { where, value: parseJson(text) ?? (isJson ? refuse('this is not valid JSON', where) : text) };
  });
  return entriesOfItems(items, named);
}

/** Reads a chat client's log, or returns undefined if the lines are not one. */
export function readLog(lines: Line[], warnings: Warnings): Entries | undefined {
  const matches = lines.map(({ text }) => LOG_LINE.exec(text));
  const chat = matches.filter((match) => match !== null);
  if (chat.length < Math.max(2, LOG_SHARE * lines.length) || !looksLikeTime(chat[0][1])) return undefined;
  const entries = lines.flatMap(({ where }, index) => {
    const match = matches[index];
    if (match) return [{ where, values: { time: match[1], user: match[2] ?? match[3], text: match[4] } }];
    warnings.add('not chat', () => `${where}: it is skipped, because it has no time and sender`);
    return [];
  });
  return { entries };
}
