// Reads labelled messages: JSON lines, a JSON list, CSV or TSV.
import { excerpt, refuse } from '../../../shared/dictionary/readers/fault.ts';
import { type Row, splitRows } from '../../../shared/dictionary/readers/rows.ts';

export interface LabelledMessage {
  text: string;
  bad: boolean;
}

const TEXT_FIELD = /^(?:text|message|msg|content|文本|消息|内容)$/i;
const LABEL_FIELD = /^(?:bad|label|spam|class|标签)$/i;
const BAD = /^(?:1|true|yes|bad|spam|hit|是)$/i;
const INNOCENT = /^(?:0|false|no|ok|good|ham|clean|innocent|否)$/i;

function labelOf(value: unknown): boolean | undefined {
  const word = String(value).trim();
  return BAD.test(word) ? true : INNOCENT.test(word) ? false : undefined;
}

function labelledOf(text: unknown, label: unknown, where: string): LabelledMessage {
  if (typeof text !== 'string') refuse('there is no "text"', where);
  if (label === undefined) refuse('there is no label; give "bad" as true or false', where);
  const bad = labelOf(label) ?? refuse(`${excerpt(String(label))} is no label; use 1 or 0, true or false`, where);
  return { text, bad };
}

function fromObject(value: unknown, where: string): LabelledMessage {
  const field = (name: RegExp) => Object.entries(value ?? {}).find(([key]) => name.test(key))?.[1];
  return labelledOf(field(TEXT_FIELD), field(LABEL_FIELD), where);
}

function parseJson(json: string, where?: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    refuse('this is not valid JSON', where);
  }
}

/** Without a header, the label is the first cell or the last, and the message is all the rest. */
function fromTable(rows: Row[], separator: string): LabelledMessage[] {
  const header = rows[0].cells.map((cell) => cell.trim());
  const [textAt, labelAt] = [TEXT_FIELD, LABEL_FIELD].map((name) => header.findIndex((cell) => name.test(cell)));
  const hasHeader = textAt >= 0 && labelAt >= 0;
  const labelFirst = hasHeader ? labelAt === 0 : rows.every(({ cells }) => labelOf(cells[0]) !== undefined);
  return rows.slice(hasHeader ? 1 : 0).map(({ cells, line }) => {
    const where = `line ${line}`;
    if (hasHeader && header.length > 2) return labelledOf(cells[textAt], cells[labelAt], where);
    if (cells.length < 2) refuse('a row needs a message and a label, separated by a tab or a comma', where);
    const text = (labelFirst ? cells.slice(1) : cells.slice(0, -1)).join(separator);
    return labelledOf(text, cells.at(labelFirst ? 0 : -1), where);
  });
}

/** Throws a `HushgateError` that names the line. */
export function parseLabelled(file: string): LabelledMessage[] {
  const content = file.replace(/\r\n?/g, '\n');
  if (/^\s*\[\s*[{\]]/.test(content)) {
    return (parseJson(content) as unknown[]).map((item, index) => fromObject(item, `item ${index + 1}`));
  }
  if (/^\s*\{/.test(content)) {
    return content.split('\n').flatMap((line, index) => {
      const where = `line ${index + 1}`;
      return line.trim() === '' ? [] : [fromObject(parseJson(line, where), where)];
    });
  }
  const separator = /^\s*[^\n]*\t/.test(content) ? '\t' : ',';
  // In a word list # starts a comment, but in a message it is text. Its full-width form folds to the same.
  const rows = [...splitRows(content.replaceAll('#', '＃'), separator)].filter(({ cells }) => cells.join('').trim());
  return rows.length === 0 ? [] : fromTable(rows, separator);
}
