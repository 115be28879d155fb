// Finds the tables of a SQL dump. Only the names of columns and the inserted values matter, so the text is split into
// tokens and never parsed as a whole. That works for the dumps of MySQL, PostgreSQL and SQLite alike.
import { refuse } from '../fault.ts';
import type { Row } from '../rows.ts';

export interface SqlTable {
  name: string;
  columns: string[];
  rows: Row[];
}

interface Token {
  /** A `text` stood in quotes. A `word` is a keyword, a name or a number, and a `mark` is any other character. */
  type: 'text' | 'word' | 'mark';
  value: string;
  line: number;
}

/** A statement's tokens outside brackets, and the items of each pair of brackets. */
type Part = Token | { type: 'group'; items: Token[][]; line: number };

const TOKEN = /(\s+|(?:--|#)[^\n]*|\/\*.*?(?:\*\/|$))|(['"`])|([\p{L}\p{N}_$]+(?:\.\d+)?)|./suy;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0' };
const CONSTRAINT = /^(primary|unique|key|index|constraint|foreign|check|fulltext)$/i;
const COPY = /^COPY (\S+) \((.*)\) FROM stdin;\n([\s\S]*?)^\\\.$/gm;

const unescaped = (text: string) => text.replace(/\\(.)/gs, (_, letter) => ESCAPES[letter] ?? letter);
const countLines = (text: string) => (text.includes('\n') ? text.split('\n').length - 1 : 0);

function* tokensOf(text: string): Generator<Token> {
  // A backslash starts an escape in MySQL, and is an ordinary character in PostgreSQL and SQLite.
  const hasEscapes = !/^(-- PostgreSQL|PRAGMA |BEGIN TRANSACTION)/m.test(text.slice(0, 4096));
  let line = 1;
  for (let at = 0; at < text.length; ) {
    TOKEN.lastIndex = at;
    const [written, blank, quote, word] = TOKEN.exec(text) as RegExpExecArray;
    let end = at + written.length;
    if (quote) {
      for (; text[end] !== quote || text[end + 1] === quote; end++) {
        if (end >= text.length) refuse('the SQL dump has a quote that is never closed', `line ${line}`);
        if (text[end] === quote || (hasEscapes && text[end] === '\\')) end++;
      }
      const value = text.slice(at + 1, end++).replaceAll(quote + quote, quote);
      yield { type: 'text', value: hasEscapes ? unescaped(value) : value, line };
    } else if (!blank) yield { type: word ? 'word' : 'mark', value: written, line };
    if (blank || quote) line += countLines(text.slice(at, end));
    at = end;
  }
}

function* statementsOf(text: string): Generator<Part[]> {
  let parts: Part[] = [];
  let items: Token[][] = [];
  let depth = 0;
  for (const token of tokensOf(text)) {
    const mark = token.type === 'mark' ? token.value : '';
    if (mark === '(' && depth++ === 0) {
      items = [[]];
      parts.push({ type: 'group', items, line: token.line });
    } else if (mark === ')') depth = Math.max(0, depth - 1);
    else if (mark === ',' && depth === 1) items.push([]);
    else if (depth > 0) items[items.length - 1].push(token);
    else if (mark === ';' || (token.type === 'word' && /^insert$/i.test(token.value))) {
      yield parts;
      parts = mark ? [] : [token];
    } else parts.push(token);
  }
  if (depth > 0) refuse('the SQL dump ends inside a bracket: export it again', `line ${parts.at(-1)?.line}`);
  yield parts;
}

/** Returns a cell's value. A prefix such as the `N` of `N'text'` is dropped, and NULL is empty. */
function cellOf(tokens: Token[]): string {
  const written = tokens.find(({ type }) => type === 'text')?.value;
  return written ?? tokens.map(({ value }) => (/^null$/i.test(value) ? '' : value)).join('');
}

/** Returns the tables that have rows. */
export function readSqlTables(dump: string): SqlTable[] {
  const declared = new Map<string, string[]>();
  const tables = new Map<string, SqlTable>();
  const rowsOf = (name: string, columns = declared.get(name) ?? []) => {
    const key = [name, ...columns].join();
    const table = tables.get(key) ?? { name, columns, rows: [] };
    tables.set(key, table);
    return table.rows;
  };

  // PostgreSQL writes its rows as lines with tabs. They are taken out first, and their line ends stay.
  const text = dump.replace(COPY, (block, name: string, columns: string, data: string, offset: number) => {
    const rows = rowsOf(name, columns.replaceAll('"', '').split(', '));
    let line = countLines(dump.slice(0, offset)) + 1;
    for (const row of data.split('\n').slice(0, -1)) {
      rows.push({
        line: ++line,
        quoted: true,
        cells: row.split('\t').map((cell) => (cell === '\\N' ? '' : unescaped(cell))),
      });
    }
    return '\n'.repeat(countLines(block));
  });

  for (const parts of statementsOf(text)) {
    const isWord = (pattern: RegExp) => (part: Part) => part.type === 'word' && pattern.test(part.value);
    const values = parts.findIndex(isWord(/^values?$/i));
    const group = parts.find((part) => part.type === 'group');
    if (!group) continue;
    const hasColumns = values < 0 || parts.indexOf(group) < values;
    const before = parts.slice(0, hasColumns ? parts.indexOf(group) : values);
    const name = before.findLast((part): part is Token => part.type === 'text' || part.type === 'word')?.value ?? '';
    const names = group.items.flatMap((tokens) => tokens.find(({ type }) => type !== 'mark') ?? []);
    if (isWord(/^create$/i)(parts[0]) && before.some(isWord(/^table$/i))) {
      const columns = names.filter(({ type, value }) => type === 'text' || !CONSTRAINT.test(value));
      declared.set(
        name,
        columns.map(({ value }) => value),
      );
    } else if (isWord(/^(insert|replace)$/i)(parts[0]) && values >= 0) {
      const rows = rowsOf(name, hasColumns ? names.map(({ value }) => value) : undefined);
      for (const part of parts.slice(values + 1)) {
        if (part.type === 'word') break;
        if (part.type === 'group') rows.push({ line: part.line, quoted: true, cells: part.items.map(cellOf) });
      }
    }
  }
  return [...tables.values()].filter(({ rows }) => rows.length > 0);
}
