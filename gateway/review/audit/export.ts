/** Writes the audit log as a file. */
import { guardFormula } from '../../../shared/dictionary/readers/formula.ts';
import type { AuditEntry, ExportQuery } from '../../../shared/queue/api.ts';

export const EXPORT_TYPES = { jsonl: 'application/x-ndjson', csv: 'text/csv' };

/** New columns go at the end, because a user's script may find a column by its position. */
const COLUMNS = [
  ...['cursor', 'at', 'type', 'by', 'source', 'decision', 'note', 'caseId', 'messageId', 'user', 'room', 'sentAt'],
  ...['action', 'severity', 'terms', 'text', 'masked', 'kind', 'until', 'reason', 'accepted', 'dictionary', 'phrase'],
];
const TIMES = new Set(['at', 'sentAt', 'until']);

/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = '\ufeff';

export async function* exportEntries(
  pages: AsyncIterable<AuditEntry[]>,
  format: ExportQuery['format'],
): AsyncGenerator<string> {
  if (format === 'csv') yield `${BYTE_ORDER_MARK}${COLUMNS.join(',')}\r\n`;
  for await (const entries of pages)
    if (entries.length > 0) yield entries.map(format === 'csv' ? csvRow : jsonLine).join('');
}

const jsonLine = (entry: AuditEntry): string => `${JSON.stringify(entry)}\n`;

function csvRow(entry: AuditEntry): string {
  const terms = 'hits' in entry ? [...new Set(entry.hits.map((hit) => hit.term))].join(', ') : undefined;
  const fields: Record<string, unknown> = { ...entry, terms };
  fields.text = fields.typedText ?? fields.text;
  return `${COLUMNS.map((column) => csvCell(fields[column], TIMES.has(column))).join(',')}\r\n`;
}

function csvCell(value: unknown, isTime: boolean): string {
  if (value === undefined || value === null) return '';
  const text = isTime ? new Date(Number(value)).toISOString() : guardFormula(`${value}`);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
