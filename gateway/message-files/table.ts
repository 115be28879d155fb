// Reads messages from the rows of a CSV file or a sheet. Columns are found by their headers, or else by their values.
import { excerpt, refuse, type Warnings } from '../../shared/dictionary/readers/fault.ts';
import { filled, isBlank, type Row, TOTAL } from '../../shared/dictionary/readers/rows.ts';
import { COLUMNS, type Column, type Entries, type Entry, findColumn, labelOf, type NamedColumns } from './fields.ts';
import { looksLikeTime } from './times.ts';

export interface Table {
  /** The rows that are not blank. */
  rows: Row[];
  /** What separates the cells. A sheet has no separator. */
  separator?: string;
  placeOf(line: number): string;
}

export interface Layout {
  /** The position of each column that was found. */
  columns: Partial<Record<Column, number>> & { text: number };
  width: number;
  header?: Row | undefined;
  /** Says how the columns were guessed, if the operator should check that. */
  warning?: string | undefined;
}

const MAX_TITLE_ROWS = 20;
const SAMPLE_ROWS = 500;
const VALUE_TESTS = [
  ['label', (cell: string) => labelOf(cell) !== undefined],
  ['time', looksLikeTime],
] as const;

const widthOf = ({ cells }: Row) => cells.findLastIndex((cell) => !isBlank(cell)) + 1;
const isMostly = <Item>(items: Item[], test: (item: Item) => unknown) => items.filter(test).length > items.length / 2;

function columnsIn(headers: string[], named: NamedColumns): Partial<Record<Column, number>> {
  const found = COLUMNS.map((column) => [column, findColumn(column, headers, named)] as const);
  return Object.fromEntries(found.filter(([, at]) => at >= 0));
}

/** Finds a row that names the text column. With `isAlone`, that may be its only cell. */
export function findHeader({ rows }: Table, named: NamedColumns, { isAlone = false } = {}): Layout | undefined {
  const isNumbered = /^\d+$/.test(named.text ?? '');
  for (const [at, header] of rows.slice(0, MAX_TITLE_ROWS + 1).entries()) {
    const { text, ...others } = columnsIn(header.cells, named);
    const count = filled(header).length;
    if (text === undefined || (count === 1) !== isAlone) continue;
    const hasNames = Object.keys(columnsIn(header.cells, {})).length > 0 && !header.cells.some(looksLikeTime);
    if (isNumbered && !hasNames) continue;
    // A chat line may hold the word "message" between commas, so one known name needs the rows around it to agree.
    const isTop = rows.slice(0, at).every((row) => filled(row).length < count);
    const fits = isMostly(rows.slice(at + 1, SAMPLE_ROWS), ({ cells }) => cells.length >= widthOf(header));
    if (Object.keys(others).length === 0 && !(isTop && (fits || rows.length === 1))) continue;
    return { columns: { text, ...others }, width: header.cells.length, header };
  }
  return undefined;
}

/** Finds the columns of labels and times. `share` is the least share of a column's values that must fit. */
function columnsByValues(values: string[][], named: NamedColumns, share: number): Partial<Record<Column, number>> {
  const columns = columnsIn([], named);
  for (const [column, fits] of VALUE_TESTS) {
    // Row numbers begin like labels, so the column with the most fitting values is taken.
    const counts = values.map((cells, at) => (Object.values(columns).includes(at) ? 0 : cells.filter(fits).length));
    const most = Math.max(...counts);
    if (most >= share * values[0].length) columns[column] ??= counts.indexOf(most);
  }
  return columns;
}

/** Takes the column with the most text as the messages. It refuses a table in which that is a close call. */
function textColumn(values: string[][], taken: number[], where: string): Pick<Layout, 'warning'> & { text?: number } {
  const lengthOf = (at: number) => values[at].join('').length;
  const isNumbers = (cells: string[]) => cells.length > 1 && cells.slice(1).every((cell) => /^\s*\d*\s*$/.test(cell));
  const [text, rival] = [...values.keys()]
    .filter((at) => !taken.includes(at) && !isNumbers(values[at]))
    .sort((a, b) => lengthOf(b) - lengthOf(a));
  if (rival === undefined) return { text };
  if (lengthOf(text) < 1.5 * lengthOf(rival)) {
    const advice = `add a header such as "user,text", or use --columns text=${text + 1}`;
    refuse(`it is unclear which column holds the messages: ${advice}`, where);
  }
  return { text, warning: `column ${text + 1} is read as the messages; if that is wrong, use --columns text=NUMBER` };
}

/**
 * Finds the columns by their values. Without `isTable` the rows may be plain chat that holds commas, and then they
 * count as a table only if they have a column of labels or times.
 */
export function inferLayout(table: Table, named: NamedColumns, isTable: boolean): Layout | undefined {
  const sample = table.rows.slice(0, SAMPLE_ROWS);
  const rows = sample.filter((row) => row.cells.length > 1);
  const share = isTable ? 0.5 : 0.9;
  if (rows.length < Math.max(sample.length * share, isTable ? 1 : 3)) return undefined;
  const width = Math.min(...rows.map(({ cells }) => cells.length));
  // The last column is counted from a row's end, because a message before it may hold the separator.
  const values = Array.from({ length: width }, (_, at) =>
    rows.map((row) => row.cells[at === width - 1 ? Math.max(at, widthOf(row) - 1) : at]),
  );
  const columns = columnsByValues(values, named, share);
  const found = VALUE_TESTS.flatMap(([column, fits]) => {
    const cells = values[columns[column] ?? -1];
    return cells ? [{ hasHeader: cells.length > 1 && !fits(cells[0]) }] : [];
  });
  const header = found.length > 0 && found.every(({ hasHeader }) => hasHeader) ? rows[0] : undefined;

  // Cells that begin with a space or vary in number are parts of one message, whose separators have no quotes.
  const isRagged =
    rows.some(({ cells }) => cells.length !== width) || isMostly(rows, ({ cells }) => cells.at(-1)?.startsWith(' '));
  if (found.length === 0 && (!isTable || (isRagged && named.text === undefined))) return undefined;
  if (table.separator && named.text === undefined && !header && found.length === 1 && (isRagged || rows.length < 3)) {
    if (columns.label === 0) return { columns: { label: 0, text: 1 }, width: 2 };
    if (columns.label === width - 1) return { columns: { text: 0, label: 1 }, width: 2 };
  }

  const all = { ...columnsIn(header?.cells ?? [], named), ...columns };
  const { text, warning }: ReturnType<typeof textColumn> =
    all.text === undefined ? textColumn(values, Object.values(all), table.placeOf(rows[0].line)) : { text: all.text };
  return text === undefined ? undefined : { columns: { ...all, text }, width, header, warning };
}

/** Returns a row's cell. If the row has too many cells, its message held the separator without quotes. */
function cellOf(row: Row, at: number, { columns: { text }, width }: Layout, separator: string | undefined): string {
  const extra = separator === undefined ? 0 : Math.max(0, widthOf(row) - width);
  if (at === text && extra > 0) return row.cells.slice(at, at + extra + 1).join(separator);
  return row.cells[at > text ? at + extra : at] ?? '';
}

export function readTable({ rows, separator, placeOf }: Table, layout: Layout, warnings: Warnings): Entries {
  const { header, warning } = layout;
  if (warning) warnings.add('columns', () => warning);
  const columns = Object.entries(layout.columns) as [Column, number][];
  const isHeader = ({ cells }: Row) => header?.cells.every((cell, at) => cell.trim() === (cells[at] ?? '').trim());
  const isTotal = (row: Row) => {
    const [first, ...others] = filled(row);
    return header && TOTAL.test(first.trim()) && others.every((cell) => /^[\d\s.,]+$/.test(cell));
  };

  // If the header has a space after each separator, that space is not part of a message either.
  const isPadded = header?.cells.slice(1).every((cell) => cell.startsWith(' ')) && header.cells.length > 1;

  const entries: Entry[] = [];
  for (const row of rows) {
    const where = placeOf(row.line);
    // A file that was joined from several exports repeats its header.
    if (isHeader(row)) continue;
    const isLast = row === rows.at(-1);
    const isRemark = layout.width > 1 && row.cells.length === 1 && row.cells[0].startsWith('#');
    if (row.line < (header?.line ?? 0) || isRemark || (isLast && layout.width > 1 && isTotal(row))) {
      warnings.add('title', () => `${where}: ${excerpt(filled(row).join(' '))} is skipped as a title or a note`);
      continue;
    }
    const values: Entry['values'] = {};
    for (const [column, at] of columns) {
      const cell = cellOf(row, at, layout, separator);
      values[column] = isPadded ? cell.trim() : cell;
    }
    entries.push({ where, values });
  }
  return { entries, timeHeader: header?.cells[layout.columns.time ?? -1] };
}
