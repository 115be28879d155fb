import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';

const read = (name) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const pages = `${read('dictionaries.md')}\n${read('matching.md')}`;
const cellsOf = (line) => line.slice(2, -2).split(' | ');

/** The rows of the tables whose first column is a rule, as objects keyed by their headers. */
const examples = [...pages.matchAll(/^\| Rule \|.*(?:\n\|.*)+/gm)].flatMap(([table]) => {
  const [header, , ...rows] = table.split('\n').map(cellsOf);
  return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [header[at], cell.replace(/^`|`$/g, '')])));
});

test.each(examples)('$Rule on $Typed', ({ Rule, Allow, Options = '{}', Typed, Shown = Typed }) => {
  const dictionary = { name: 'page', rules: [JSON.parse(Rule)], allow: Allow ? [Allow] : [] };
  expect(createFilter([dictionary], JSON.parse(Options)).check(Typed).text).toBe(Shown);
});

test('the dictionary at the top works as the page says', () => {
  const dictionary = JSON.parse(/```json\n(.*?)```/s.exec(read('dictionaries.md'))[1]);
  expect(createFilter([dictionary]).check('oh d@rn', { room: 'lobby-1' }).text).toBe('oh ****');
});
