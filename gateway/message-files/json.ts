// Reads messages from JSON: a list, an object that holds a list, or one object on each line.
import { lineAt, refuse } from '../../shared/dictionary/readers/fault.ts';
import { parseLeniently, syntaxFault } from '../../shared/dictionary/readers/json-syntax.ts';
import { type Fields, isFields, parseJson } from '../../shared/fields.ts';
import { COLUMNS, type Column, type Entries, type Entry, findColumn, type NamedColumns } from './fields.ts';

/** An item of a JSON list, or a line of a file. A string is a message's text. */
interface Item {
  where: string;
  value: unknown;
}

/** Chat exports nest their values, as in `{"author": {"id": 7}, "message": {"body": "hi"}}`. */
function unnested(column: Column, value: unknown): unknown {
  if (column === 'text' && Array.isArray(value)) return value.map((part) => unnested(column, part)).join('');
  if (!isFields(value)) return value;
  if (column !== 'text') return value.id ?? value._id ?? value.name ?? value.username ?? value;
  return Object.values(value)[findColumn('text', Object.keys(value))];
}

export function entriesOfItems(items: Item[], named: NamedColumns): Entries {
  // Most files repeat one set of keys, which is then looked up only once.
  const known = new Map<string, [Column, string][]>();
  let timeHeader: string | undefined;
  const keysOf = (record: Fields) => {
    const keys = Object.keys(record);
    const id = keys.join('\n');
    const found =
      known.get(id) ??
      COLUMNS.map((column): [Column, string] => [column, keys[findColumn(column, keys, named)]]).filter(
        ([, key]) => key,
      );
    known.set(id, found);
    return found;
  };
  const entries = items.map(({ where, value }): Entry => {
    if (!isFields(value)) return { where, values: { text: value } };
    const values: Entry['values'] = {};
    for (const [column, key] of keysOf(value)) {
      values[column] = unnested(column, value[key]);
      if (column === 'time') timeHeader ??= key;
    }
    return { where, values };
  });
  return { entries, timeHeader };
}

/** Finds the messages in an object such as `{"channel": "lobby", "messages": [...]}`. */
function listIn(value: Fields, named: NamedColumns): unknown[] {
  const lists = Object.keys(value).filter((key) => Array.isArray(value[key]) && key !== 'roles');
  const ownText = Object.values(value)[findColumn('text', Object.keys(value), named)];
  if (lists.length === 0 || (ownText !== undefined && !Array.isArray(ownText))) return [value];
  const key = lists.length === 1 ? lists[0] : lists.find((each) => /^(messages|comments|data|rows|消息)$/i.test(each));
  if (key === undefined) refuse(`it is unclear which of ${lists.join(', ')} holds the messages: name it "messages"`);
  return value[key] as unknown[];
}

/** Returns the items of a file that is one JSON value, or undefined if the file is something else. */
export function readJsonList(text: string, isNamedJson: boolean, named: NamedColumns): unknown[] | undefined {
  if (!/^\s*([[{]|\/[/*])/.test(text)) return undefined;
  const value = parseLeniently(text);
  if (Array.isArray(value)) return value;
  if (isFields(value)) return listIn(value, named);
  const isLines = isFields(parseJson(text.trimStart().split('\n', 1)[0]));
  // A chat message can also start with a bracket, so a file that is not valid JSON may be plain text.
  if (isLines || !(isNamedJson || /^\s*(\[\s*\{\s*"|\[\s*\n|\{\s*\n)/.test(text))) return undefined;
  const { cause, offset } = syntaxFault(text);
  refuse(`this is not valid JSON (${cause})`, lineAt(text, offset));
}
