// Finds out from its first rows whether a file is a table, and which column holds what.

import {
  actionOf,
  type Heading,
  headingOf,
  headingsOf,
  isTechnicalName,
  isUsualCategory,
  severityOf,
} from './columns.ts';
import { filled, isBlank, type Row } from './rows.ts';

export interface Layout {
  /** This says what each column holds. It is undefined for a column that is not recognized. */
  columns: (Heading | undefined)[];
  /** There is no header if the columns were detected from their values. */
  header?: Row;
  /** Rows before this line are a title. */
  firstLine: number;
}

const MAX_ROWS_ABOVE_HEADER = 20;
const MAX_TITLE_ROWS = 3;
const MAX_COLUMNS = 100;

export const hasData = (row: Row): boolean => row.comment === undefined && row.cells.some((cell) => !isBlank(cell));

/** Finds a header: a row that names two or more columns, or that names the term column above rows of the same width. */
export function findHeader(rows: Row[]): Layout | undefined {
  let above = 0;
  for (const [at, header] of rows.entries()) {
    if (hasData(header) && above++ > MAX_ROWS_ABOVE_HEADER) break;
    if (header.cells.length > MAX_COLUMNS || filled(header).length < 2) continue;
    const columns = headingsOf(header.cells.map((cell) => cell.replace(/^\s*#(?=\s*\S)/, '')));
    // A vague name such as "text" could be a term, so it only counts in the top row.
    const isVague =
      columns.includes('term') && headingOf(header.cells[columns.indexOf('term')].replace('#', '')) !== 'term';
    const named = new Set(columns.filter(Boolean));
    const below = rows.slice(at + 1).filter(hasData);
    const isTop = !rows.slice(0, at).some((row) => hasData(row) && filled(row).length >= filled(header).length);
    const hasRowsOfItsWidth = below.length > 0 && below.every(({ cells }) => cells.length === header.cells.length);
    // A line of a list may hold "word" and "level" among its terms.
    const spansItsRows = isTop && below.length > 0 && below.every(({ cells }) => cells.length <= header.cells.length);
    const isTechnical = filled(header).filter(isTechnicalName).length > Math.max(2, filled(header).length / 2);
    if (isTechnical && isTop && (hasRowsOfItsWidth || below.length === 0))
      return { columns, header, firstLine: header.line };
    if (isVague && !spansItsRows) continue;
    if (!spansItsRows && columns.filter(Boolean).length < filled(header).length / 2) continue;
    if (named.has('term') && (named.size > 1 || (isTop && hasRowsOfItsWidth && hasData(header))))
      return { columns, header, firstLine: header.line };
    named.delete('other');
    // This header names no term column. It is returned so that the table reader can refuse it with a clear message.
    const isHalfNamed =
      named.size > 0 && hasRowsOfItsWidth && columns.filter(Boolean).length >= filled(header).length / 2;
    if ((named.size > 1 || isHalfNamed) && isTop && hasData(header)) return { columns, header, firstLine: header.line };
  }
  return undefined;
}

const isLone = (row: Row) => filled(row).length === 1;
const isLoneHeading = (row: Row) => isLone(row) && headingOf(filled(row)[0]) === 'term';
/** Recognizes a title such as "Banned words" or "敏感词列表". */
const namesAList = (row: Row) =>
  isLoneHeading(row) || (isLone(row) && /(list|[词詞字][列总總]?[表库庫]|[名清][单單])$/i.test(filled(row)[0].trim()));

/** Finds a table that has a title but no header. The title could otherwise be taken for the first column's header. */
export function findTableUnderName(rows: Row[]): Layout | undefined {
  const data = rows.filter(hasData);
  const count = data.findIndex((row) => !isLone(row));
  if (count < 1 || count > MAX_TITLE_ROWS || !data.slice(0, count).some(namesAList)) return undefined;
  const below = data.slice(count);
  return below.filter(isLone).length < below.length / 2 ? inferColumns(below) : undefined;
}

/**
 * Finds the header of a single column, in the first row or under a title. In a plain list the same word could be a
 * term, so there it only counts if it is unquoted and under the list's name.
 */
export function findLoneHeader(rows: Row[], { isPlainList = false } = {}): Layout | undefined {
  const data = rows.filter(hasData).slice(0, 5);
  let at = data.findIndex(isLoneHeading);
  if (at < 0) return undefined;
  if (data[at + 1] && isLoneHeading(data[at + 1])) at++;
  const [header, above] = [data[at], data.slice(0, at)];
  const isTitle = (row: Row) => !isLone(row) || /\S\s+\S|[:：]|[表库庫单單]$/.test(filled(row)[0].trim());
  if (!above.every((row) => namesAList(row) || isTitle(row))) return undefined;
  if (isPlainList && (header.quoted || !above.some(namesAList))) return undefined;
  return { columns: header.cells.map((cell) => (isBlank(cell) ? undefined : 'term')), header, firstLine: header.line };
}

/** Finds a first row that has only `text`, or begins with it above rows of its width. It is a header in a CSV file. */
export function findVagueHeader(rows: Row[]): Layout | undefined {
  const [header, ...below] = rows.filter(hasData);
  if (
    !header ||
    !/^(text|domain|内容)$/i.test(header.cells[0].trim()) ||
    header.cells.some((cell) => /[,;|]/.test(cell))
  )
    return undefined;
  if (below.length === 0 || below.some(({ cells }) => cells.length !== header.cells.length)) return undefined;
  return { columns: headingsOf(header.cells, { takesVagueNames: true }), header, firstLine: header.line };
}

/**
 * Detects the columns of a table without a header from their values. It returns undefined if all cells may be terms.
 */
export function inferColumns(sample: Row[]): Layout | undefined {
  const data = sample.filter(hasData);
  const rows = data.slice(titleRows(data));
  const width = Math.max(0, ...rows.map(({ cells }) => cells.findLastIndex((cell) => !isBlank(cell)) + 1));
  if (width < 2 || width > (rows.length === 1 ? 4 : 8)) return undefined;

  const columns: Layout['columns'] = Array(width).fill(undefined);
  const valuesOf = (at: number) => rows.map(({ cells }) => cells[at]?.trim() ?? '').filter(Boolean);
  const mostly = (values: string[], test: (value: string) => unknown) => values.filter(test).length > values.length / 2;
  const free = () => [...columns.keys()].filter((at) => !columns[at] && valuesOf(at).length > 0);
  const claim = (heading: Heading, test: (values: string[]) => boolean) => {
    const at = free().find((column) => test(valuesOf(column)));
    if (at !== undefined) columns[at] = heading;
    return at !== undefined;
  };

  const repeats = (values: string[]) => values.length > 1 && new Set(values).size <= Math.ceil(values.length / 2);
  const isCategory = (values: string[]) => repeats(values) || (rows.length > 1 && mostly(values, isUsualCategory));
  const isSeverity = (values: string[]) => mostly(values, (value) => severityOf(value) ?? /^\d\d?$/.test(value));
  const isAction = (values: string[]) => mostly(values, actionOf);
  const isTerm = (values: string[]) => !isCategory(values) && !isSeverity(values) && !isAction(values);
  const [first, ...others] = free().map(valuesOf);
  const steps = first.slice(1).map((value, at) => Number(value) - Number(first[at]));
  // A database's ids have gaps. Terms may be numbers in order too, but then no other column looks like terms.
  const areIds = steps.length > 1 && (steps.every((step) => step > 0) || steps.every((step) => step < 0));
  const isNumbered = (steps.length > 0 && steps.every((step) => step === 1)) || (areIds && others.some(isTerm));
  if (isNumbered) claim('other', () => true);
  // If no column looks like terms, the first is used even when it is empty, so that categories never become terms.
  if (!claim('term', isTerm)) columns[isNumbered ? 1 : 0] = 'term';

  const signs = [claim('severity', isSeverity), claim('action', isAction)];
  // A single line of terms may contain "high" or "block", so it only counts as a table if it has a severity and an
  // action.
  if (rows.length === 1 && signs.includes(false)) return undefined;
  const isTable = signs.includes(true);
  // Long rows of terms can repeat a value by chance, so wide rows need a severity or an action to count as a table.
  if (!isTable && width > 4) return undefined;
  if (!claim('category', isCategory) && isTable && free().length === 1) claim('category', () => true);
  return isTable || isNumbered || columns.includes('category') ? { columns, firstLine: rows[0].line } : undefined;
}

/** Counts the title rows at the top. They have one cell each, and a blank line separates them from the wider rows. */
function titleRows(data: Row[]): number {
  const count = data.findIndex((row) => filled(row).length > 1);
  if (count < 1 || count > MAX_TITLE_ROWS || data[count].line === data[count - 1].line + 1) return 0;
  return /\S\s+\S|[表库庫单單]/.test(filled(data[0])[0]) && !data.slice(count).some(isLone) ? count : 0;
}
