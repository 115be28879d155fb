// Reads a SQL dump as tables of rules.
import { actionOf, type Heading, headingsOf, isAllowListName, severityOf } from '../columns.ts';
import { excerpt, refuse } from '../fault.ts';
import { inferColumns, type Layout } from '../layout.ts';
import type { Row } from '../rows.ts';
import type { RuleList } from '../rule-list.ts';
import { readTable } from '../table.ts';
import type { Format } from './format.ts';
import { readSqlTables, type SqlTable } from './sql-tables.ts';

const STATEMENT =
  /^((insert( ignore| or \w+)?|replace) into\s+\S+\s*(\(|values|$)|create table\s.*(\(|[`"]$)|drop table if exists\s|copy \S+ \(.*\) from stdin)/i;

/** Ignores a column of severities or actions that has a scale of its own, since a dump cannot easily be edited. */
function withoutForeignScales(columns: (Heading | undefined)[], rows: Row[]): (Heading | undefined)[] {
  return columns.map((heading, at) => {
    const understands = heading === 'severity' ? severityOf : heading === 'action' ? actionOf : undefined;
    return understands && rows.some(({ cells }) => cells[at] && !understands(cells[at])) ? undefined : heading;
  });
}

function layoutOf({ columns: names, rows }: SqlTable, isOnlyTable: boolean): Layout | undefined {
  const columns = withoutForeignScales(headingsOf(names, { takesVagueNames: isOnlyTable }), rows);
  if (columns.includes('term')) return { columns, header: { line: 0, cells: names }, firstLine: 0 };
  if (!isOnlyTable) return undefined;
  return rows[0].cells.length === 1 ? { columns: ['term'], firstLine: 0 } : inferColumns(rows.slice(0, 500));
}

function readTables(tables: SqlTable[], list: RuleList): void {
  let read = 0;
  for (const table of tables) {
    const layout = layoutOf(table, tables.length === 1);
    if (!layout) {
      list.warnings.add('table', () => `the table ${excerpt(table.name)} is skipped: it has no column of terms`);
    } else if (tables.length > 1 && isAllowListName(table.name)) {
      for (const { cells, line } of table.rows) list.addAllowed(cells[layout.columns.indexOf('term')], line);
    } else {
      readTable(table.rows, { ...layout, firstLine: 0 }, list);
      read++;
    }
  }
  if (read > 0) return;
  if (tables.length === 0) refuse('the SQL dump inserts no rows: export the table with its data');
  refuse('it is unclear which column of the SQL dump holds the terms: name it "word", or export the table as CSV');
}

export const sql: Format = {
  recognizes: ({ sample }) =>
    sample.some((line) => STATEMENT.test(line)) && sample.some((line) => /[;(]$|\),$/.test(line)),
  read: ({ text }, list) => readTables(readSqlTables(text), list),
};
