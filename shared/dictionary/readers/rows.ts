import { HushgateError } from '../../errors.ts';
import { MAX_RULES } from '../../filter/schema.ts';
import { excerpt, refuse } from './fault.ts';

export interface Row {
  line: number;
  cells: string[];
  /** This is true if a cell was in quotes. Separators and `#` in such a cell are part of its text. */
  quoted?: boolean;
  /** The whole line, if it began with `#`. Its cells are kept, since a header may begin so. */
  comment?: string;
  /** If the line ends in a comment, these are its cells with the comment left in. */
  uncut?: string[];
}

/**
 * The limit is longer than a file's sample, because the sample is also split at separators that the file does not use.
 */
const MAX_CELL_LENGTH = 2_000_000;
const MAX_CELLS = 10 * MAX_RULES;
const INLINE_COMMENT = /\s#(?:\s|$)/;

export const characterClass = (characters: string): string => `[${characters.replace(/[\\\]^-]/g, '\\$&')}]`;

function refuseIfLong(cell: string, line: number): string {
  if (cell.length <= MAX_CELL_LENGTH) return cell;
  const advice = 'close its quote, or say what separates the terms with --separator';
  refuse(`${excerpt(cell)} runs on for over ${MAX_CELL_LENGTH} characters: ${advice}`, `line ${line}`);
}

/** Returns the index of the quote that closes the one at `open`, or -1. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/**
 * Splits `text` (whose lines end in `\n`) into rows, at any of `separators` and with CSV's quoting. A CSV parser is not
 * enough, because word lists mix separators, hold stray quotes, and have millions of lines that each need a number.
 */
export function* splitRows(text: string, separators: string, { comments = true, quotes = true } = {}): Generator<Row> {
  const separator = new RegExp(characterClass(separators));
  const cellEnd = new RegExp(`${characterClass(`${separators}\n`)}|$`, 'g');
  const endOfCell = (from: number) => {
    cellEnd.lastIndex = from;
    return cellEnd.exec(text)?.index ?? text.length;
  };

  let line = 0;
  let cells = 0;
  for (let at = 0; at < text.length; at++) {
    const row: Row = { line: ++line, cells: [] };
    if (text[at] === '\n') continue;
    const newline = text.indexOf('\n', at);
    const content = text.slice(at, newline < 0 ? text.length : newline);
    const isComment = comments && content.trimStart().startsWith('#');

    if (isComment || !quotes || !content.includes('"')) {
      at += content.length;
      const remark = isComment || !comments || !content.includes('#') ? -1 : content.search(INLINE_COMMENT);
      const kept = remark < 0 ? content : content.slice(0, remark);
      row.cells = separators ? kept.split(separator, MAX_RULES + 1) : [kept];
      if (remark >= 0) row.uncut = separators ? content.split(separator, MAX_RULES + 1) : [content];
      if (isComment) row.comment = content.trim();
    } else {
      for (; row.cells.length <= MAX_RULES; at++) {
        let end = endOfCell(at);
        let cell = text.slice(at, end);
        if (cell.trimStart().startsWith('"')) {
          const open = text.indexOf('"', at);
          const close = closingQuote(text, open);
          if (close >= 0 && text.slice(close + 1, endOfCell(close)).trim() === '') {
            cell = refuseIfLong(text.slice(open + 1, close), line).replaceAll('""', '"');
            for (let inner = cell.indexOf('\n'); inner >= 0; inner = cell.indexOf('\n', inner + 1)) line++;
            end = endOfCell(close);
            row.quoted = true;
          }
        }
        row.cells.push(cell);
        at = end;
        if (at === text.length || text[at] === '\n') break;
      }
    }
    if (row.cells.length > MAX_RULES) refuse(`it has over ${MAX_RULES} cells`, `line ${row.line}`);
    cells += row.cells.length;
    if (cells > MAX_CELLS) throw new HushgateError('too_large', `the file is over the limit of ${MAX_CELLS} cells`);
    if (!isComment) for (const cell of row.cells) refuseIfLong(cell, row.line);
    yield row;
  }
}

/** Excel names the separator in a first line such as `sep=;`. That line is emptied, so that line numbers stay right. */
export function withoutDeclaredSeparator(source: string): { text: string; declared: string | undefined } {
  const [line = '', declared] = /^"?sep=([,;|\t])"?(?=\n)/i.exec(source) ?? [];
  return { text: source.slice(line.length), declared };
}

/** Matches the first cell of a row of sums. */
export const TOTAL = /^((grand |sub)?total|合[计計]|[总總][计計]):?$/i;

export const isBlank = (cell: string): boolean => cell.trim() === '';
export const filled = (row: Row): string[] => row.cells.filter((cell) => !isBlank(cell));
