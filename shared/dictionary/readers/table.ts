import { faultOfRule, type TermRule } from '../../filter/schema.ts';
import { actionOf, type Field, headingOf, outcomeOfReplacement, severityOf } from './columns.ts';
import { excerpt } from './fault.ts';
import { MANGLED, MANGLED_ADVICE, unguardFormula } from './formula.ts';
import { hasData, type Layout } from './layout.ts';
import { filled, isBlank, type Row, TOTAL } from './rows.ts';
import { type RuleList, tidy } from './rule-list.ts';

type Outcome = Omit<TermRule, 'term'>;

const MAX_KNOWN_OUTCOMES = 10_000;
/** The line under the header of a Markdown table. */
const RULER = /^ *(:?-{3,}:? *)?$/;

const SEPARATOR = /[\t,，;；|｜]/;

/**
 * Skips a comment line. It warns if the line may be a rule: a `#tag`, or a full row of a table with `width` columns.
 */
export function skipComment({ line, cells, comment = '' }: Row, list: RuleList, width = 1): void {
  if (MANGLED.test(comment)) list.odd('unusable', line, () => `${excerpt(comment)} ${MANGLED_ADVICE}`);
  const isRow = width > 1 && cells.length === width && /^#\S/.test(comment);
  if (!isRow && !/^#[\p{L}\p{N}]+$/u.test(comment)) return;
  list.warn(
    'comment',
    line,
    () => `${excerpt(comment)} is skipped as a comment; put it in double quotes if it is a term`,
  );
}

/** Returns the term in a cell, or '' if there is none. */
export function termOf(cell: string, line: number, list: RuleList): string {
  if (cell.includes('\n') && cell.trim().includes('\n')) {
    list.refuse(line, `${excerpt(cell)} holds a line break: give each term its own row, and close every quote`);
  }
  const term = tidy(cell);
  if (MANGLED.test(term)) {
    list.odd('unusable', line, () => `${excerpt(term)} ${MANGLED_ADVICE}`);
    return '';
  }
  if (SEPARATOR.test(cell) && isWholeHeader(cell)) {
    list.refuse(line, `${excerpt(term)} is a whole header in one cell: split the rows into columns, and save it again`);
  }
  return term;
}

function isWholeHeader(cell: string): boolean {
  const headings = cell.split(SEPARATOR, 10).map(headingOf);
  return headings.includes('term') && new Set(headings.filter(Boolean)).size > 1;
}

/** Spreadsheets do not quote ` # `, so it does not start a comment if that would remove cells from the row. */
function uncommented(row: Row, { columns }: Layout, list: RuleList): Row {
  const { uncut, cells, line } = row;
  if (!uncut || columns.length === 1) return row;
  if (uncut.length > cells.length && uncut.length <= columns.length) return { ...row, cells: uncut };
  const last = cells.length - 1;
  if (columns[last] === 'term') {
    list.warn(
      'remark',
      line,
      () => `${excerpt(uncut[last])} is cut at its #; put it in double quotes to keep it whole`,
    );
  }
  return row;
}

/** Returns false for a row that is separated differently from the others. It warns about a cell that has no header. */
function checkCells({ line, cells, quoted }: Row, { columns, header }: Layout, list: RuleList): boolean {
  if (cells.findLastIndex((cell) => !isBlank(cell)) >= columns.length) {
    const advice = 'put a term that holds the separator in double quotes';
    list.odd('unusable', line, () => `the row has more than the table's ${columns.length} cells: ${advice}`);
    return false;
  }
  const mark = columns.length > 1 && cells.length === 1 && !quoted && SEPARATOR.exec(cells[0].trim())?.[0];
  if (mark) {
    const advice = "use the table's own separator, or put the term in double quotes";
    list.odd(
      'unusable',
      line,
      () => `it is unclear whether ${excerpt(mark)} separates cells in ${excerpt(cells[0])}: ${advice}`,
    );
    return false;
  }
  const unnamed = header && cells.find((cell, at) => !columns[at] && !isBlank(cell) && isBlank(header.cells[at]));
  if (unnamed) list.warn('outside', line, () => `${excerpt(unnamed)} is ignored: its column has no header`);
  return true;
}

function checkColumns({ columns, header }: Layout, list: RuleList): void {
  if (!header) {
    const names = columns.map((heading) => (heading && heading !== 'other' ? heading : '(ignored)')).join(', ');
    list.warnings.add('columns', () => `there is no header, so the columns are read as ${names}`);
    return;
  }
  const names = (at: number[]) => at.map((column) => excerpt(header.cells[column].trim())).join(', ');
  const all = [...columns.keys()];
  if (!columns.includes('term')) {
    list.refuse(header.line, 'no column is named for the terms: head it "term" or "敏感词"');
  }
  for (const heading of new Set(columns)) {
    const same = all.filter((at) => columns[at] === heading);
    if (!heading || heading === 'other' || same.length === 1) continue;
    list.refuse(header.line, `the columns ${names(same)} all name the ${heading}: rename all but one`);
  }
  const unknown = all.filter((at) => !columns[at] && !isBlank(header.cells[at]));
  if (unknown.length > 0) {
    // A SQL dump names its columns on no line of the table.
    const place = header.line > 0 ? `${list.place(header.line)}: ` : '';
    list.warnings.add('unknown', () => `${place}ignored columns: ${names(unknown)}`);
  }
}

function readOutcome({ line, cells }: Row, layout: Layout, list: RuleList): Outcome | undefined {
  const { columns, header, firstLine } = layout;
  const hint =
    !header && line === firstLine ? '; if this row is a header, name its columns "term", "severity" and so on' : '';
  const cellOf = (field: Field) => tidy(unguardFormula(cells[columns.indexOf(field)] ?? ''));
  const choice = <Value>(field: Field, lookUp: (cell: string) => Value | undefined, allowed: string): Value =>
    lookUp(cellOf(field)) ?? list.refuse(line, `the ${field} ${excerpt(cellOf(field))} is not ${allowed}${hint}`);
  const outcome: Outcome = {};
  if (cellOf('category')) outcome.category = cellOf('category');
  if (cellOf('severity')) outcome.severity = choice('severity', severityOf, '1, 2 or 3 (mild, medium or severe)');
  if (cellOf('action')) outcome.action = choice('action', actionOf, 'flag, mask, hold or block');
  if (cellOf('replacement')) Object.assign(outcome, outcomeOfReplacement(cellOf('replacement')));
  const fault = faultOfRule({ term: 'any', ...outcome });
  if (fault) list.refuse(line, fault);
  return Object.keys(outcome).length > 0 ? outcome : undefined;
}

/**
 * Returns a function that reads a row's fields other than the term. They repeat, so each combination is checked only
 * once.
 */
function createOutcomeReader(layout: Layout, list: RuleList): (row: Row) => Outcome | undefined {
  const used = [...layout.columns.keys()].filter((at) => !['term', 'other', undefined].includes(layout.columns[at]));
  const known = new Map<string, Outcome | undefined>();
  return (row) => {
    let key = '';
    for (const at of used) key += `${row.cells[at]?.length}:${row.cells[at]}`;
    const outcome = known.get(key);
    if (outcome || known.has(key)) return outcome;
    if (known.size === MAX_KNOWN_OUTCOMES) known.clear();
    return known.set(key, readOutcome(row, layout, list)).get(key);
  };
}

/** Adds a rule for each row of a table. */
export function readTable(rows: Iterable<Row>, layout: Layout, list: RuleList): void {
  checkColumns(layout, list);
  const { columns, header, firstLine } = layout;
  const termColumn = columns.indexOf('term');
  const outcomeOf = createOutcomeReader(layout, list);

  for (const written of rows) {
    if (written.line === header?.line) continue;
    const row = uncommented(written, layout, list);
    const { line, cells } = row;
    if (row.comment !== undefined) skipComment(row, list, columns.length);
    if (!hasData(row) || (cells.length > 1 && cells.every((cell) => RULER.test(cell)))) continue;
    if (line < firstLine) {
      list.warn('title', line, () => `${excerpt(filled(row).join(' '))} is skipped as a title`);
      continue;
    }
    if (!checkCells(row, layout, list)) continue;

    const term = termOf(unguardFormula(cells[termColumn] ?? ''), line, list);
    const others = () => cells.filter((cell, at) => at !== termColumn && !isBlank(cell));
    const isTotal = TOTAL.test(term) && others().length > 0 && others().every((cell) => /^[\d\s.,]+$/.test(cell));
    if (term === '' || isTotal) {
      list.warn('no term', line, () => `${excerpt(filled(row).join(' '))} is skipped: the row has no term`);
      continue;
    }
    // A file that was joined from several exports repeats its header.
    if (term === header?.cells[termColumn].trim() && others().length > 0 && others().every(headingOf)) continue;
    if (/、|[,，;；].*[,，;；]/.test(term)) {
      list.warn('several', line, () => `${excerpt(term)} is read as one term; if it is several, give each its own row`);
    }
    if (term[0] === '"' && !row.quoted) list.warn('quote', line, () => `${excerpt(term)} keeps its quote mark`);

    const outcome = outcomeOf(row);
    if (outcome) list.addTerm({ term, ...outcome }, line);
    else list.add(term, line);
  }
}
