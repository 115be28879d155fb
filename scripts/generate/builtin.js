// Turns each folder of shared/dictionary/builtin into constants, and into an entry point such as hushgate/builtin/en.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../run.js';

const top = join(root, 'shared/dictionary/builtin');
const foldersIn = (...path) =>
  readdirSync(join(top, ...path), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort();
const names = foldersIn();

const constantOf = (name) => name.toUpperCase().replace(/\W/g, '_');

/** Comments are emptied but keep their lines, so that an error still names the right line. */
function textsIn(...path) {
  const folder = join(top, ...path);
  const files = readdirSync(folder).filter((file) => file.endsWith('.txt'));
  const read = (file) => readFileSync(join(folder, file), 'utf8').replace(/^#.*/gm, '');
  return JSON.stringify(files.sort().map((file) => [file.slice(0, -4), read(file)]));
}

/** Each dictionary is a constant of its own, so that a bundler can leave out those that a program does not use. */
export function builtinTexts() {
  const lists = names.map((name) => `'${name}': ${constantOf(name)}`);
  const subfolders = names.flatMap((name) =>
    foldersIn(name).map((each) => `'${name}/${each}': ${textsIn(name, each)}`),
  );
  return [
    'type Texts = [name: string, text: string][];',
    ...names.map((name) => `export const ${constantOf(name)}: Texts = ${textsIn(name)};`),
    `export const LISTS: Record<string, Texts> = { ${lists.join(', ')} };`,
    `export const SUBFOLDERS: Record<string, Texts | undefined> = { ${subfolders.join(', ')} };\n`,
  ].join('\n');
}

export function builtinEntries() {
  const entryOf = (name) => `import { parseBuiltin } from '../dictionary/builtin-format.ts';
import type { Dictionary } from '../filter/dictionary.ts';
import { ${constantOf(name)} } from '../generated/builtin-texts.ts';

/** The built-in dictionary \`${name}\`. A bundle that imports it holds no other built-in dictionary. */
const dictionary: Dictionary = parseBuiltin('${name}', new Map(${constantOf(name)}));
export default dictionary;
`;
  return Object.fromEntries(names.map((name) => [`${name}.ts`, entryOf(name)]));
}
