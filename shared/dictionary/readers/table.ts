import { faultOfRule, type TermRule } from '../schema.ts';
import { actionOf, type Field, headingOf, severityOf } from './columns.ts';
import { excerpt } from './fault.ts';
import { MANGLED, MANGLED_ADVICE, unguardFormula } from './formula.ts';
import { hasData, type Layout } from './layout.ts';
import { filled, isBlank, type Row } from './rows.ts';
import { type RuleList, tidy } from './rule-list.ts';

type Outcome = Omit<TermRule, 'term'>;

const MAX_KNOWN_OUTCOMES = 10_000;
/** The line under the header of a Markdown table. */
const RULER = /^ *(:?-{3,}:? *)?$/;
const TOTAL = /^((grand |sub)?total|合[计計]|[总總][计計]):?$/i;

/** Skips a comment. `#tag` may have been meant as a term, so that one is reported. */
export function skipComment({ line, comment = '' }: Row, list: RuleList): void {
  if (MANGLED.test(comment)) list.refuse(line, `${excerpt(comment)} ${MANGLED_ADVICE}`);
  if (!/^#[\p{L}\p{N}]+$/u.test(comment)) return;
  list.warn(
    'comment',
    line,
    () => `${excerpt(comment)} is skipped as a comment; put it in double quotes if it is a term`,
  );
}

/** The term in a cell, or '' for none. */
export function termOf(cell: string, line: number, list: RuleList): string {
  if (cell.includes('\n') && cell.trim().includes('\n')) {
    list.refuse(line, `${excerpt(cell)} holds a line break: give each term its own row, and close every quote`);
  }
  const term = tidy(cell);
  if (MANGLED.test(term)) list.refuse(line, `${excerpt(term)} ${MANGLED_ADVICE}`);
  return term;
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
  if (unknown.length > 0) list.warn('unknown', header.line, () => `ignored columns: ${names(unknown)}`);
}

function readOutcome({ line, cells }: Row, { columns }: Layout, list: RuleList): Outcome | undefined {
  const cellOf = (field: Field) => tidy(unguardFormula(cells[columns.indexOf(field)] ?? ''));
  const choice = <Value>(field: Field, lookUp: (cell: string) => Value | undefined, allowed: string): Value =>
    lookUp(cellOf(field)) ?? list.refuse(line, `the ${field} ${excerpt(cellOf(field))} is not ${allowed}`);
  const outcome: Outcome = {};
  if (cellOf('category')) outcome.category = cellOf('category');
  if (cellOf('severity')) outcome.severity = choice('severity', severityOf, '1, 2 or 3 (mild, medium or severe)');
  if (cellOf('action')) outcome.action = choice('action', actionOf, 'flag, mask, hold or block');
  if (cellOf('replacement')) outcome.replacement = cellOf('replacement');
  const fault = faultOfRule({ term: 'any', ...outcome });
  if (fault) list.refuse(line, fault);
  return Object.keys(outcome).length > 0 ? outcome : undefined;
}

/** A table of any length has few different outcomes, so each is read and checked once. */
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

  for (const row of rows) {
    const { line, cells } = row;
    if (line === header?.line) continue;
    if (row.comment !== undefined) skipComment(row, list);
    if (!hasData(row) || (cells.length > 1 && cells.every((cell) => RULER.test(cell)))) continue;
    if (line < firstLine) {
      list.warn('title', line, () => `${excerpt(filled(row).join(' '))} is skipped as a title`);
      continue;
    }
    if (cells.findLastIndex((cell) => !isBlank(cell)) >= columns.length) {
      list.refuse(
        line,
        `the row has more than the table's ${columns.length} cells: put a term that holds the separator in double quotes`,
      );
    }

    const term = termOf(unguardFormula(cells[termColumn] ?? ''), line, list);
    const others = () => cells.filter((cell, at) => at !== termColumn && !isBlank(cell));
    const isTotal = TOTAL.test(term) && others().length > 0 && others().every((cell) => /^[\d\s.,]+$/.test(cell));
    if (term === '' || isTotal) {
      list.warn('no term', line, () => `${excerpt(filled(row).join(' '))} is skipped: the row has no term`);
      continue;
    }
    // Exports that were joined repeat their header.
    if (term === header?.cells[termColumn].trim() && others().length > 0 && others().every(headingOf)) continue;
    if (/、|[,，;；].*[,，;；]/.test(term)) {
      list.warn('several', line, () => `${excerpt(term)} is read as one term; if it is several, give each its own row`);
    }

    const outcome = outcomeOf(row);
    if (outcome) list.addTerm({ term, ...outcome }, line);
    else list.add(term, line);
  }
}
