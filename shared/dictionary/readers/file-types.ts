import { refuse } from './fault.ts';

/** The first bytes of file types that people mistake for a list. */
const OTHER_FILE_TYPES: [start: string, what: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old or password-protected Office file: save it as xlsx or CSV, without a password'],
  ['\x1f\x8b', 'compressed with gzip: unpack it first'],
  ['%PDF-', 'a PDF: save the list as plain text'],
  ['{\\rtf', 'rich text: save it as plain text'],
  ['SQLite format 3', 'an SQLite database: export its table as CSV'],
  ['version https://git-lfs', 'a Git LFS pointer: fetch the real file'],
];

const startsWith = (bytes: Buffer, mark: string) => bytes.toString('latin1', 0, mark.length) === mark;

export const isWorkbook = (bytes: Buffer): boolean =>
  startsWith(bytes, 'PK\x03\x04') || startsWith(bytes, 'PK\x05\x06');

export function refuseOtherFileTypes(bytes: Buffer): void {
  const other = OTHER_FILE_TYPES.find(([mark]) => startsWith(bytes, mark));
  if (other) refuse(`the file is ${other[1]}`);
}

/** Removes a Markdown code fence around a file's text, or a DOS end-of-file mark after it. */
export function unwrapped(text: string): string {
  const bare = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  const fence = /^```\w*(?=\n)/.exec(bare)?.[0];
  return fence && bare.trimEnd().endsWith('\n```') ? bare.trimEnd().slice(fence.length, -3) : bare;
}
