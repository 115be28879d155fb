// Compiles the default dictionaries with the library that was just built. See shared/precompiled.ts.
import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';

/** Writes the tables, and `default-tables.js` which reads them, into `shared/generated` of a build's folder. */
export async function writeDefaultTables(folder) {
  const file = join(folder, 'shared/generated/default-tables.js');
  // Node would take "#pinyin-tables" from dist/, which is older than this build or missing.
  const alias = { '#pinyin-tables': join(folder, 'shared/filter/generated/pinyin.js'), '#regex-engine': 're2js' };
  writeFileSync(file, `export * from '../dictionary/builtin.js'; export * from '../filter/compile.js';`);
  await build({ input: file, resolve: { alias }, platform: 'node', output: { file } });
  const { builtinDictionaries, compile } = await import(pathToFileURL(file));

  const parts = [];
  let length = 0;
  function sourceOf(value) {
    if (!ArrayBuffer.isView(value))
      return `{ ${Object.entries(value).map(([name, each]) => `${name}: ${sourceOf(each)}`)} }`;
    const part = new Uint8Array(Math.ceil(value.byteLength / 16) * 16);
    part.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    parts.push(part);
    length += part.length;
    return `new ${value.constructor.name}(buffer, ${length - part.length}, ${value.length})`;
  }
  const tables = sourceOf(compile(builtinDictionaries()).base);
  const bytes = Buffer.concat(parts);
  const name = `default-tables-${hash('sha1', bytes).slice(0, 12)}.bin`;
  writeFileSync(join(file, '..', name), bytes);
  writeFileSync(
    file,
    `// scripts/default-tables.js wrote this file. Do not edit it.
export function defaultTables() {
  try {
    const { buffer } = process.getBuiltinModule('node:fs').readFileSync(import.meta.dirname + '/${name}');
    return ${tables};
  } catch {
    // A bundle does not take the file with it, and compiles the dictionaries instead.
    return undefined;
  }
}
`,
  );
}
