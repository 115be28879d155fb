/** How every command writes numbers, times, tables and other people's text. */

export const number = (value: number): string => value.toLocaleString('en-US');
export const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
export const timeOf = (at: number): string => `${new Date(at).toISOString().slice(0, 19).replace('T', ' ')}Z`;
export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

/** Others wrote this text: it must not move the cursor, recolour the screen, or turn the line around. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

export function print(...lines: (string | false | undefined)[]): void {
  for (const line of lines) if (typeof line === 'string') console.log(printable(line));
}

export function bytes(count: number): string {
  return count < 2 ** 20 ? `${Math.ceil(count / 2 ** 10)} KiB` : `${(count / 2 ** 20).toFixed(1)} MiB`;
}

const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}]/gu;
const widthOf = (text: string) => text.replace(WIDE, '  ').length;

export function printTable(header: string[], body: string[][]): void {
  const rows = [header, ...body].map((row) => row.map(printable));
  const widths = header.map((_, column) => Math.max(...rows.map((row) => widthOf(row[column]))));
  const pad = (cell: string, column: number) => cell + ' '.repeat(widths[column] - widthOf(cell));
  for (const row of rows) console.log(row.map(pad).join('  ').trimEnd());
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`);
}
