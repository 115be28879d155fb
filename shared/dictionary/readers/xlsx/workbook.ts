import { HushgateError, messageOf } from '../../../errors.ts';
import { isAllowListName } from '../columns.ts';
import { excerpt, refuse } from '../fault.ts';
import { findHeader, findLoneHeader, findTableUnderName, hasData, inferColumns, type Layout } from '../layout.ts';
import { filled, isBlank, type Row } from '../rows.ts';
import type { RuleList } from '../rule-list.ts';
import { readTable } from '../table.ts';
import { openArchive } from './archive.ts';
import { readSheets, type Sheet } from './sheets.ts';

const SAMPLE_ROWS = 500;

export async function unpack(bytes: Buffer, { readsDates = false } = {}): Promise<Sheet[]> {
  try {
    const archive = await openArchive(bytes);
    if (!archive.has('xl/workbook.xml')) {
      refuse('the file is a zip archive but no xlsx workbook: unpack it, or save it as xlsx, CSV or plain text');
    }
    return await readSheets(archive, readsDates);
  } catch (error) {
    if (error instanceof HushgateError) throw error;
    refuse(`the workbook is damaged (${messageOf(error).slice(0, 200)}): save it again, or as CSV`);
  }
}

/** Returns the layout of a sheet in which every row has one cell, always in the same column. */
function singleColumn(rows: Row[]): Layout | undefined {
  const data = rows.filter(hasData);
  const at = data[0].cells.findIndex((cell) => !isBlank(cell));
  if (!data.every((row) => filled(row).length === 1 && !isBlank(row.cells[at] ?? ''))) return undefined;
  return { columns: [...Array(at).fill(undefined), 'term'], firstLine: 0 };
}

/** Adds the rules of every visible sheet that has a header, or of the only sheet that has anything. */
export async function readWorkbook(bytes: Buffer, list: RuleList): Promise<void> {
  const sheets = (await unpack(bytes)).filter(({ rows }) => rows.some(hasData));
  const visible = sheets.filter(({ hidden }) => !hidden);
  const read: string[] = [];

  for (const sheet of sheets) {
    const { name, hidden, rows } = sheet;
    const sample = rows.slice(0, SAMPLE_ROWS);
    const headless = () => (visible.length === 1 ? (singleColumn(rows) ?? inferColumns(sample)) : undefined);
    const unwanted = hidden ? 'is hidden' : visible.length > 1 && isAllowListName(name) && 'is named as an allow list';
    const layout =
      !unwanted && (findHeader(sample) ?? findTableUnderName(sample) ?? findLoneHeader(sample) ?? headless());
    if (!layout) {
      const cause = unwanted || 'has no header';
      list.warnings.add(`sheet ${cause}`, () => `sheet ${excerpt(name)} is skipped: it ${cause}`);
      continue;
    }
    list.place = (line) => `sheet ${excerpt(name)}, row ${line}`;
    // A sheet has no separators to confuse, so a cell beyond the table is a remark and not part of a term.
    const width = layout.columns.length;
    for (const row of rows) {
      if (row.cells.length <= width || row.line < layout.firstLine) continue;
      const [extra] = row.cells.splice(width).filter((cell) => !isBlank(cell));
      if (extra) list.warn('outside', row.line, () => `${excerpt(extra)} is ignored: its column has no header`);
    }
    readTable(rows, layout, list);
    read.push(name);
  }
  if (sheets.length > 0 && read.length === 0) {
    refuse('it is unclear which sheet and column hold the terms: head that column "term" or "敏感词"');
  }
  if (read.length > 1)
    list.warnings.add('sheets', () => `the sheets ${read.slice(0, 10).map(excerpt).join(', ')} are read as one list`);
}
