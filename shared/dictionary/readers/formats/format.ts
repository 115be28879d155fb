import type { RuleList } from '../rule-list.ts';

export interface TextFile {
  /** Its lines end in `\n`. */
  text: string;
  /** The first lines that are neither blank nor comments, trimmed. Formats are recognized by these. */
  sample: string[];
  /** What the file's name or media type says that it is. */
  kind: 'json' | 'yaml' | 'table' | 'list' | undefined;
  /** The name of the dictionary that is being read. */
  name: string;
  separator: string | undefined;
}

export interface Format {
  recognizes(file: TextFile): boolean;
  read(file: TextFile, list: RuleList): void | Promise<void>;
}

/** Yields each line that is neither blank nor a comment, trimmed and with its number. */
export function* linesOf(text: string): Generator<[content: string, line: number]> {
  for (let at = 0, line = 1; at < text.length; line++) {
    const found = text.indexOf('\n', at);
    const end = found < 0 ? text.length : found;
    const content = text.slice(at, end).trim();
    if (content !== '' && content[0] !== '#') yield [content, line];
    at = end + 1;
  }
}

/** Returns the share of the lines that match a pattern, from 0 to 1. */
export const shareOf = (lines: readonly string[], pattern: RegExp): number =>
  lines.filter((line) => pattern.test(line)).length / Math.max(1, lines.length);
