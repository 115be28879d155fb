// Reads every kind of file of chat messages: text, logs, JSON, JSON lines, CSV, TSV and xlsx.
import { isUtf8 } from 'node:buffer';
import { decode, faultOfEncoding } from '../../shared/dictionary/readers/encoding/decode.ts';
import { excerpt, refuse, Warnings } from '../../shared/dictionary/readers/fault.ts';
import { isWorkbook, refuseOtherFileTypes, unwrapped } from '../../shared/dictionary/readers/file-types.ts';
import { filled, type Row, splitRows, withoutDeclaredSeparator } from '../../shared/dictionary/readers/rows.ts';
import { type Entries, type Entry, type Field, type FileMessage, labelOf, type NamedColumns } from './fields.ts';
import { entriesOfItems, readJsonList } from './json.ts';
import { areJsonLines, linesOf, readLines, readLog } from './lines.ts';
import { findHeader, inferLayout, type Layout, readTable, type Table } from './table.ts';
import { readTimes, type TimeFormat } from './times.ts';

export interface MessageFileOptions<Needed extends Field = Field> {
  /** The fields besides `text` that every message must have. */
  needs?: readonly Needed[];
  /** The fields that are read if the file has them. Other columns are ignored, whatever they hold. */
  takes?: readonly Field[];
  fileName?: string | undefined;
  /** An encoding such as `gbk`. Without it, the encoding is detected. */
  encoding?: string | undefined;
  columns?: NamedColumns | undefined;
  timeFormat?: TimeFormat | undefined;
}

export interface MessageFile<Needed extends Field> {
  /** The messages, in the file's order. */
  messages: (FileMessage & Required<Pick<FileMessage, Needed>>)[];
  warnings: string[];
}

const SEPARATORS = ['\t', ',', ';', '|', '，', '；'];
const SAMPLE_CHARACTERS = 256 * 1024;

function tableOf(text: string, separator: string): Table {
  const split = (quotes: boolean) =>
    [...splitRows(text, separator, { comments: false, quotes })].filter((row) => filled(row).length > 0);
  const rows = split(true);
  // Many TSV files have no quoting. There, a message that begins with a quote would swallow the rows after it.
  const hasSwallowed = separator === '\t' && rows.some(({ cells }) => cells.some((cell) => /\n.*\t/.test(cell)));
  return { rows: hasSwallowed ? split(false) : rows, separator, placeOf: (line) => `line ${line}` };
}

/** Returns the first table in which `find` finds a layout. */
function firstLayout(tables: Table[], find: (table: Table) => Layout | undefined) {
  for (const table of tables) {
    const layout = find(table);
    if (layout) return { table, layout };
  }
  return undefined;
}

function readText(source: string, options: MessageFileOptions, warnings: Warnings): Entries {
  const { fileName = '', needs = [], columns = {} } = options;
  const items = readJsonList(source, /\.json$/i.test(fileName), columns);
  if (items?.length && items.every(Array.isArray)) {
    const rows = items.map((cells, index) => ({ line: index + 1, cells: cells.map((cell) => String(cell ?? '')) }));
    return readSheets([{ rows, placeOf: (line) => `item ${line}` }], columns, warnings);
  }
  if (items) {
    const placed = items.map((value, index) => ({ where: `item ${index + 1}`, value }));
    return entriesOfItems(placed, columns);
  }
  const lines = linesOf(source);
  if (areJsonLines(lines)) return readLines(lines, columns);

  const { text, declared } = withoutDeclaredSeparator(source);
  const isCsv = declared !== undefined || /\.[ct]sv$/i.test(fileName);
  const isTable = isCsv || needs.length > 0 || columns.text !== undefined;
  const samples = (declared ? [declared] : SEPARATORS).map((mark) => tableOf(text.slice(0, SAMPLE_CHARACTERS), mark));
  const headed = firstLayout(samples, (table) => findHeader(table, columns));
  const log = !headed && !isCsv && readLog(lines, warnings);
  if (log) return log;
  const found =
    headed ??
    firstLayout(isCsv ? samples.filter(({ separator }) => separator !== '\t') : [], (table) =>
      findHeader(table, columns, { isAlone: true }),
    ) ??
    firstLayout(samples, (table) => inferLayout(table, columns, false)) ??
    firstLayout(isTable ? samples : [], (table) => inferLayout(table, columns, true));
  if (found) return readTable(tableOf(text, found.table.separator ?? ','), found.layout, warnings);
  if (isCsv) return readTable(tableOf(text, declared ?? ','), { columns: { text: 0 }, width: 1 }, warnings);
  return readLines(lines, columns);
}

/** Reads every sheet that has a header, or else the only sheet. */
function readSheets(tables: Table[], columns: NamedColumns, warnings: Warnings): Entries {
  const loneColumn = ({ rows }: Table): Layout | undefined => {
    const width = rows[0].cells.length;
    const isLone = (row: Row) => filled(row).length === 1 && row.cells.length === width;
    return rows.every(isLone) ? { columns: { text: width - 1 }, width } : undefined;
  };
  const sheets = tables.flatMap((table) => {
    const layout =
      findHeader(table, columns) ??
      findHeader(table, columns, { isAlone: true }) ??
      (tables.length === 1 ? (loneColumn(table) ?? inferLayout(table, columns, true)) : undefined);
    if (!layout) warnings.add('sheet', () => `${table.placeOf(1)}: the sheet is skipped, because it has no header`);
    return layout ? [readTable(table, layout, warnings)] : [];
  });
  if (tables.length > 0 && sheets.length === 0) {
    refuse('it is unclear which column holds the messages: head it "text" or "消息", or use --columns text=HEADER');
  }
  return { entries: sheets.flatMap(({ entries }) => entries), timeHeader: sheets[0]?.timeHeader };
}

async function readEntries(bytes: Buffer, options: MessageFileOptions, warnings: Warnings): Promise<Entries> {
  if (!isWorkbook(bytes)) {
    const hints = { encoding: options.encoding ?? (isUtf8(bytes) && !bytes.includes(0) ? 'utf-8' : undefined) };
    return readText(unwrapped(decode(bytes, hints, warnings).replace(/\r\n?/g, '\n')), options, warnings);
  }
  const { unpack } = await import('../../shared/dictionary/readers/xlsx/workbook.ts');
  const tables = (await unpack(bytes, { readsDates: true }))
    .filter(({ hidden }) => !hidden)
    .map(({ name, rows }) => ({
      rows: rows.filter((row) => filled(row).length > 0),
      placeOf: (line: number) => `sheet ${excerpt(name)}, row ${line}`,
    }))
    .filter(({ rows }) => rows.length > 0);
  return readSheets(tables, options.columns ?? {}, warnings);
}

function refuseAsMissing(field: Field, where: string): never {
  const advice = `give each message a ${JSON.stringify(field)}, or name its column with --columns ${field}=HEADER`;
  refuse(`there is no ${field}: ${advice}`, where);
}

/** Returns a field as text, or '' if the message does not have it. */
function writtenOf({ where, values }: Entry, field: Field | 'date'): string {
  const value = values[field] ?? '';
  if (typeof value === 'object') refuse(`the ${field} must be a string or a number`, where);
  return String(value);
}

/** Joins a date column with the time column, unless the time is complete without it. */
function writtenTimeOf(entry: Entry): string {
  const [date, time] = [writtenOf(entry, 'date').trim(), writtenOf(entry, 'time').trim()];
  return time === '' ? date : date !== '' && /^\D{0,3}\d\d?:\d\d/.test(time) ? `${date} ${time}` : time;
}

function messageOf(entry: Entry, fields: ReadonlySet<Field>): FileMessage {
  const { where, values } = entry;
  const message: FileMessage = { text: writtenOf(entry, 'text') };
  for (const field of ['user', 'room'] as const) {
    const name = fields.has(field) && writtenOf(entry, field).trim();
    if (name) message[field] = name;
  }
  const label = fields.has('label') && writtenOf(entry, 'label').trim();
  if (label)
    message.label = labelOf(label) ?? refuse(`${excerpt(label)} is no label; use 1 or 0, true or false`, where);
  if (fields.has('roles') && values.roles) {
    const roles = Array.isArray(values.roles) ? values.roles : writtenOf(entry, 'roles').split(/[,;|]/);
    message.roles = roles.filter((role) => typeof role === 'string').map((role) => role.trim());
  }
  return message;
}

/** Reads a file of messages. Throws a `HushgateError` that names the line. */
export async function readMessages<Needed extends Field = never>(
  bytes: Buffer,
  options: MessageFileOptions<Needed> = {},
): Promise<MessageFile<Needed>> {
  const { needs = [], takes = [], encoding, columns = {}, timeFormat: format } = options;
  const fault = encoding && faultOfEncoding(encoding);
  if (fault) refuse(fault);
  refuseOtherFileTypes(bytes);
  const warnings = new Warnings();
  const { entries: all, timeHeader: header } = await readEntries(bytes, options, warnings);
  for (const [column, name] of Object.entries(columns)) {
    const isFound = all.length === 0 || all.some(({ values }) => column in values);
    if (!isFound) refuse(`--columns names ${excerpt(name)} for the ${column}, but the file has no such column`);
  }
  const entries = all.filter((entry) => {
    if (!('text' in entry.values)) refuseAsMissing('text', entry.where);
    const isEmpty = writtenOf(entry, 'text').trim() === '';
    if (isEmpty) warnings.add('empty', () => `${entry.where}: it is skipped, because it has no text`);
    return !isEmpty;
  });

  const fields = new Set([...needs, ...takes]);
  const messages = entries.map((entry) => messageOf(entry, fields));
  for (const field of (['time', 'joined'] as const).filter((each) => fields.has(each))) {
    const written = entries
      .map((entry, at) => ({
        at,
        where: entry.where,
        text: field === 'time' ? writtenTimeOf(entry) : writtenOf(entry, field),
      }))
      .filter(({ text }) => text.trim() !== '');
    const times = readTimes(written, { format, header }, warnings);
    for (const [index, { at }] of written.entries()) messages[at][field] = times[index];
  }
  for (const field of needs) {
    const lacking = messages.findIndex((message) => message[field] === undefined);
    if (lacking >= 0) refuseAsMissing(field, entries[lacking].where);
  }
  return { messages: messages as MessageFile<Needed>['messages'], warnings: warnings.list() };
}
