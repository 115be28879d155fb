/** Formats numbers, times, tables and untrusted text for all commands. */
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export const number = (value: number): string => value.toLocaleString('en-US');
export const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
export const timeOf = (at: number): string => `${new Date(at).toISOString().slice(0, 19).replace('T', ' ')}Z`;
export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

/** Escapes the characters with which untrusted text could move the cursor, change colours or reverse the line. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

export function print(...lines: (string | false | undefined)[]): void {
  for (const line of lines) if (typeof line === 'string') console.log(printable(line));
}

/** Writes a length of time in one unit, such as `90s` or `3h`. */
export function ageOf(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 120) return `${seconds}s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)}m`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)}h` : `${Math.round(seconds / 86_400)}d`;
}

export function bytes(count: number): string {
  return count < 2 ** 20 ? `${Math.ceil(count / 2 ** 10)} KiB` : `${(count / 2 ** 20).toFixed(1)} MiB`;
}

/** Counts the terminal columns that a text takes. The library is loaded on first use, because it slows start-up. */
export const widthOf = (text: string): number =>
  (require('string-width') as typeof import('string-width')).default(text);

/** Prints aligned columns. Cells are measured in terminal columns, so Chinese text and emoji line up too. */
export function printTable(header: string[], body: string[][]): void {
  const rows = [header, ...body].map((row) => row.map(printable));
  const widths = header.map((_, column) => Math.max(...rows.map((row) => widthOf(row[column]))));
  const pad = (cell: string, column: number) => cell + ' '.repeat(widths[column] - widthOf(cell));
  for (const row of rows) console.log(row.map(pad).join('  ').trimEnd());
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`);
}
