// Reads plain lists, CSV and TSV. File names are unreliable, so the format is detected from the first rows.

import { findDecoration } from './decorations.ts';
import { excerpt, refuse } from './fault.ts';
import {
  findHeader,
  findLoneHeader,
  findTableUnderName,
  findVagueHeader,
  hasData,
  inferColumns,
  type Layout,
} from './layout.ts';
import { characterClass, filled, type Row, splitRows, withoutDeclaredSeparator } from './rows.ts';
import { type RuleList, tidy } from './rule-list.ts';
import { readTable, skipComment, termOf } from './table.ts';

export interface TextOptions {
  /** What the file's name or media type says that it is. */
  kind?: 'list' | 'table';
  separator?: string;
}

const FAMILIES = { tab: '\t', comma: ',，、', semicolon: ';；', pipe: '|｜' };
const NAMED = new Map(Object.entries({ ...FAMILIES, '\\t': '\t', space: ' \u3000', line: '', newline: '', none: '' }));
const ALL_SEPARATORS = Object.values(FAMILIES).join('');
/** Matches a label before the terms, as in "Insults: darn, heck". */
const LABEL = /^[\p{L} ]{1,20}(：|: |(?<=\p{sc=Han}):)/u;
const SAMPLE_CHARACTERS = 64 * 1024;
const SAMPLE_ROWS = 500;

/** Returns the characters that `--separator` means. It takes names joined by `+`, or the characters themselves. */
export function parseSeparator(option: string): string {
  const named = option
    .toLowerCase()
    .split('+')
    .map((name) => NAMED.get(name));
  if (!named.includes(undefined)) return named.join('');
  if (/^[^\p{L}\p{N}"\r\n\u{10000}-\u{10ffff}]{1,10}$/u.test(option)) return option;
  refuse(
    `--separator ${excerpt(option)} is unknown: use line, comma, semicolon, pipe, tab, space or the character itself`,
  );
}

function nameOf(separators: string): string {
  const used = Object.entries(FAMILIES).filter(([, family]) => [...family].some((mark) => separators.includes(mark)));
  return used.map(([name]) => name).join('+');
}

function sampleRows(text: string, separators: string): Row[] {
  const rows: Row[] = [];
  for (const row of splitRows(text, separators)) {
    if (rows.push(row) === SAMPLE_ROWS) break;
  }
  return rows;
}

/** Tells whether most rows contain a separator. If only a few do, it may be part of a term. */
function isMostlySplit(rows: Row[]): boolean {
  const widths = rows.filter(hasData).map((row) => filled(row).length);
  const split = widths.filter((width) => width > 1).length;
  return split > widths.length / 2 || (widths.length === 2 && widths[0] > 2);
}

function findTable(head: string, choices: string[], { kind, separator }: TextOptions) {
  const samples = choices.map((separators) => ({ separators, rows: sampleRows(head, separators) }));
  const finders: ((rows: Row[]) => Layout | undefined)[] = [
    findHeader,
    findTableUnderName,
    (rows) => findLoneHeader(rows, { isPlainList: kind === 'list' }),
    (rows) => (kind === 'table' ? findVagueHeader(rows) : undefined),
    (rows) => (kind === 'table' || separator || isMostlySplit(rows) ? inferColumns(rows) : undefined),
  ];
  for (const find of finders) {
    for (const { separators, rows } of samples) {
      const layout = find(rows);
      if (layout) return { layout, separators };
    }
  }
  return undefined;
}

/** Returns the separators of a list of terms, or '' if each line is one term. */
function chooseSeparators(head: string, kind: TextOptions['kind'], list: RuleList): string {
  const rows = sampleRows(head, ALL_SEPARATORS).filter(hasData);
  if (!isMostlySplit(rows)) return '';
  const marksOn = (line: number) => head.split('\n', line)[line - 1];
  const width = filled(rows[0]).length;
  const isGrid = rows.length > 1 && rows.every((row) => filled(row).length === width);
  if (isGrid && (width === 2 || kind === 'table')) {
    refuse(
      `every row has ${width} cells, as in ${excerpt(marksOn(rows[0].line))}. If all are terms, use --separator ` +
        `${nameOf(marksOn(rows[0].line))}; if each line is one term, --separator line; if it is a table, add a header ` +
        'such as "term,category"',
      `line ${rows[0].line}`,
    );
  }
  if (isGrid || kind === 'table') {
    list.warnings.add(
      'cells',
      () => 'every cell is read as a term; if this is a table, add a header such as "term,category"',
    );
  }
  // Each line is split at the kind of separator that it uses most. A second kind on the same line is refused later.
  const lines = head.split('\n');
  const used = rows.map(({ line }) => {
    const count = (family: string) => lines[line - 1].split(new RegExp(characterClass(family))).length;
    const most = Object.values(FAMILIES).reduce((best, family) => (count(family) > count(best) ? family : best));
    return count(most) > 1 ? most : '';
  });
  return [...new Set(used)].join('');
}

/** Refuses a list in which most terms have the same decoration, such as a bullet. Those terms would never match. */
function refuseIfDecorated(head: string, separators: string): void {
  const cells = sampleRows(head, separators)
    .filter((row) => hasData(row) && !row.quoted)
    .flatMap((row) => filled(row).map((cell) => ({ line: row.line, text: cell.trim() })));
  const found = findDecoration(cells);
  if (!found) return;
  const keep = `keep them as they are with --separator ${nameOf(separators) || 'line'}`;
  refuse(`terms such as ${excerpt(found.text)} ${found.cause}, or ${keep}`, `line ${found.line}`);
}

function readTerms(text: string, separators: string, isCertain: boolean, list: RuleList): void {
  const unused = [...ALL_SEPARATORS].filter((mark) => !separators.includes(mark)).join('');
  const stray = new RegExp(characterClass(isCertain ? '' : unused));
  const trailing = new RegExp(`${characterClass(isCertain ? '' : ',，、;；')}{1,20}$`);

  for (const row of splitRows(text, separators)) {
    if (row.comment !== undefined) {
      skipComment(row, list);
      continue;
    }
    const label = !isCertain && !row.quoted && row.cells.length > 1 && LABEL.exec(row.cells[0].trim())?.[0];
    if (label) {
      const advice = `remove it, or keep it with --separator ${nameOf(separators)}`;
      list.odd(
        'unusable',
        row.line,
        () => `${excerpt(label)} looks like a label, and would be part of the first term: ${advice}`,
      );
      continue;
    }
    for (const cell of row.cells) {
      if (cell.includes('\n') && cell.trim().includes('\n')) {
        // Two stray quote marks have joined the lines between them.
        const advice = 'give each term its own row, and close every quote';
        list.odd('quote', row.line, () => `${excerpt(cell)} holds a line break: ${advice}`);
        for (const [at, line] of `"${cell}"`.split('\n').entries())
          if (line.trim()) list.add(tidy(line), row.line + at);
        continue;
      }
      let term = cell;
      if (!row.quoted && stray.test(cell)) {
        term = cell.trim().replace(trailing, '');
        const mark = stray.exec(term)?.[0];
        if (mark) {
          list.odd(
            'separator',
            row.line,
            () =>
              `it is unclear whether ${excerpt(mark)} separates terms in ${excerpt(cell.trim())}. If so, use --separator ` +
              `${nameOf(separators + mark)}; if it is part of the term, --separator ${nameOf(separators) || 'line'}`,
          );
        }
      }
      term = termOf(term, row.line, list);
      if (term === '') continue;
      if (term[0] === '"' && !row.quoted) list.warn('quote', row.line, () => `${excerpt(term)} keeps its quote mark`);
      if (term.startsWith('// '))
        list.warn('slashes', row.line, () => `${excerpt(term)} is read as a term; a comment begins with #`);
      list.add(term, row.line);
    }
  }
}

/** Tells whether a file is a table whose header names the column of terms. */
export function hasHeader(text: string): boolean {
  const head = text.slice(0, SAMPLE_CHARACTERS);
  return [...'\t,;|'].some((separator) => findHeader(sampleRows(head, separator))?.columns.includes('term'));
}

/** Adds the rules in a text file. */
export function readText(source: string, options: TextOptions, list: RuleList): void {
  const { text, declared } = withoutDeclaredSeparator(source);
  const given = options.separator === undefined ? declared : parseSeparator(options.separator);
  const start = Math.max(0, text.search(/^(?![^\S\n]*(#|$))/m));
  const head = text.slice(0, Math.min(start, 16 * SAMPLE_CHARACTERS) + SAMPLE_CHARACTERS);

  // In a table a Chinese comma is text, unless there is no other kind.
  const choices =
    given === undefined ? ['\t', ',', ';', '|', ',，', ';；', '|｜'] : given.startsWith(',，') ? [',', given] : [given];
  const table = findTable(head, choices, { kind: options.kind, separator: given });
  if (table) {
    const { layout, separators } = table;
    const isLone = layout.header && filled(layout.header).length === 1;
    if (isLone && options.kind !== 'table') {
      list.warn('header', layout.firstLine, () => `${excerpt(filled(layout.header as Row)[0])} is skipped as a header`);
    }
    const lone = options.kind === 'table' && given === undefined && layout.columns.length === 1;
    readTable(splitRows(text, lone ? ',' : separators), layout, list);
    return;
  }

  const separators = given ?? chooseSeparators(head, options.kind, list);
  if (given === undefined) refuseIfDecorated(head, separators);
  readTerms(text, separators, given !== undefined, list);
  const [first] = list.rules;
  const header = findLoneHeader(sampleRows(head, separators))?.header;
  if (header)
    list.warn(
      'header',
      header.line,
      () => `${excerpt(filled(header)[0])} is read as a term; if it is a header, put # before it`,
    );
  if (given === undefined && list.rules.length === 1 && String(first).split(' ').length > 2) {
    list.warnings.add(
      'spaces',
      () => `${excerpt(String(first))} is read as one term; if it is several, use --separator space`,
    );
  }
}
