// Reads the cells of an xlsx workbook as text. Spreadsheet libraries build the whole grid in memory, so that one cell
// at XFD1048576 costs gigabytes. This code streams only the parts that it needs, within limits.

import { posix } from 'node:path';
import { HushgateError } from '../../../errors.ts';
import type { Row } from '../rows.ts';
import type { Archive } from './archive.ts';

export interface Sheet {
  name: string;
  hidden: boolean;
  rows: Row[];
}

interface Lookups {
  strings: string[];
  dateStyles: Set<number>;
  /** The day from which dates count, in milliseconds since 1970. Without it, a date is read as `#DATE!`. */
  firstDayMs?: number;
  /** Counts cells, the gaps between them included, against the workbook's bound. */
  countCells(cells: number): void;
}

const MAX_CELLS = 20_000_000;
const MAX_ROWS = 1_048_576;
const isBuiltinDate = (id: number) =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 58 && id !== 48 && id !== 49);

/** Gathers the text of a string or a cell, leaving out the pronunciation that East Asian Excel adds. */
function textGatherer() {
  let text = '';
  let inside = false;
  let inPhonetic = false;
  return {
    tag(name: string, opens: boolean) {
      if (name === 'rPh') inPhonetic = opens;
      else if (name === 't' || name === 'v') inside = opens && !inPhonetic;
    },
    text(part: string) {
      if (inside) text += part;
    },
    take() {
      const whole = text;
      text = '';
      if (!whole.includes('_x')) return whole;
      return whole.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    },
  };
}

async function readStrings(archive: Archive, path: string, { strings, countCells }: Lookups): Promise<void> {
  const gatherer = textGatherer();
  await archive.parse(path, {
    open: (name) => gatherer.tag(name, true),
    text: gatherer.text,
    close(name) {
      gatherer.tag(name, false);
      if (name !== 'si') return;
      countCells(1);
      strings.push(gatherer.take());
    },
  });
}

async function readDateStyles(archive: Archive, path: string, { dateStyles }: Lookups): Promise<void> {
  const customDates = new Set<string>();
  let style: number | undefined;
  await archive.parse(path, {
    open(name, { numFmtId, formatCode = '' }) {
      const code = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, '');
      if (name === 'numFmt' && /[ymdh]/i.test(code)) customDates.add(numFmtId);
      if (name === 'cellXfs') style = 0;
      if (name !== 'xf' || style === undefined) return;
      if (isBuiltinDate(Number(numFmtId)) || customDates.has(numFmtId)) dateStyles.add(style);
      style++;
    },
  });
}

/** A spreadsheet stores a date as a number of days, and a time of day as a part of one day. */
function dateText(days: number, firstDayMs: number): string {
  const [date, time] = new Date(firstDayMs + Math.round(days * 86_400_000)).toISOString().split('T');
  return days < 1 ? time : Number.isInteger(days) ? date : `${date}T${time}`;
}

function cellText(value: string, { t: type = 'n', s: style }: Record<string, string>, lookups: Lookups): string {
  if (value === '') return '';
  if (type === 's') {
    const text = lookups.strings[Number(value)];
    if (text === undefined) throw new Error('a cell points to text that is missing');
    return text;
  }
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  if (type === 'd' || (type === 'n' && lookups.dateStyles.has(Number(style)))) {
    if (lookups.firstDayMs === undefined) return '#DATE!';
    return type === 'd' ? value : dateText(Number(value), lookups.firstDayMs);
  }
  if (type !== 'n') return value;
  // A spreadsheet keeps 15 digits, and turns the rest of a longer number into zeros.
  const number = Number(Number(value).toPrecision(15));
  return Math.abs(number) < 1e15 ? String(number) : number.toExponential().toUpperCase();
}

function parseAddress(address: string): { column: number; line: number } {
  const [, letters, digits] = /^([A-Z]{1,3})(\d{1,7})$/.exec(address) ?? [];
  if (!letters) throw new Error('a cell has a wrong address');
  let column = 0;
  for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
  return { column: column - 1, line: Number(digits) };
}

async function readRows(archive: Archive, path: string, lookups: Lookups): Promise<Row[]> {
  const rows = new Map<number, Row>();
  const gatherer = textGatherer();
  let line = 0;
  let column = -1;
  let cell: Record<string, string> = {};

  function put(row: Row, at: number, text: string): void {
    lookups.countCells(Math.max(1, at + 1 - row.cells.length));
    while (row.cells.length < at) row.cells.push('');
    row.cells[at] = text;
  }

  /** A cell merged downwards, such as one category beside many terms, belongs to each of its rows. */
  function fillMerged(range: string): void {
    const [from, to = from] = range.split(':').map(parseAddress);
    const text = rows.get(from.line)?.cells[from.column];
    if (!text || to.line <= from.line) return;
    lookups.countCells(to.line - from.line);
    for (let below = from.line + 1; below <= to.line; below++) {
      const row = rows.get(below);
      if (row) put(row, from.column, text);
    }
  }

  await archive.parse(path, {
    open(name, attributes) {
      gatherer.tag(name, true);
      if (name === 'row') {
        line = attributes.r ? Number(attributes.r) : line + 1;
        column = -1;
        if (!(line <= MAX_ROWS)) throw new Error('a row has a wrong number');
      } else if (name === 'c') {
        cell = attributes;
        column = attributes.r ? parseAddress(attributes.r).column : column + 1;
      } else if (name === 'mergeCell' && attributes.ref) fillMerged(attributes.ref);
    },
    text: gatherer.text,
    close(name) {
      gatherer.tag(name, false);
      const text = name === 'c' ? cellText(gatherer.take(), cell, lookups) : '';
      if (text === '') return;
      const row = rows.get(line) ?? { line, cells: [] };
      if (row.cells.length === 0) {
        rows.set(line, row);
        lookups.countCells(2);
        // A cell needs no quotes to be a term such as #tag, so here a comment is `#` and a space.
        if (/^\s*#\s/.test(text)) row.comment = text;
      }
      put(row, column, text);
    },
  });
  return [...rows.values()];
}

export async function readSheets(archive: Archive, readsDates: boolean): Promise<Sheet[]> {
  let cells = 0;
  const lookups: Lookups = {
    strings: [],
    dateStyles: new Set(),
    countCells(count) {
      cells += count;
      if (cells > MAX_CELLS) throw new HushgateError('too_large', 'the workbook has too many cells: save it as CSV');
    },
  };

  const parts = new Map<string, { type: string; path: string }>();
  await archive.parse('xl/_rels/workbook.xml.rels', {
    open(name, { Id, Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      parts.set(Id, { type: posix.basename(Type), path: posix.resolve('/xl', Target).slice(1) });
    },
  });
  for (const { type, path } of parts.values()) {
    if (type === 'sharedStrings' && archive.has(path)) await readStrings(archive, path, lookups);
    if (type === 'styles' && archive.has(path)) await readDateStyles(archive, path, lookups);
  }

  const listed: Record<string, string>[] = [];
  if (readsDates) lookups.firstDayMs = Date.UTC(1899, 11, 30);
  await archive.parse('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'sheet') listed.push(attributes);
      if (readsDates && /^(1|true)$/.test(attributes.date1904)) lookups.firstDayMs = Date.UTC(1904, 0, 1);
    },
  });
  const sheets: Sheet[] = [];
  for (const { name = '', state = 'visible', ...rest } of listed) {
    const part = parts.get(Object.entries(rest).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
    if (!part) throw new Error('a sheet is missing');
    if (part.type !== 'worksheet') continue;
    sheets.push({ name, hidden: state !== 'visible', rows: await readRows(archive, part.path, lookups) });
  }
  return sheets;
}
