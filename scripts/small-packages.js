// Makes the packages `hushgate-client` and `hushgate-filter`. Each is one entry point of `hushgate`, with the built
// files that it imports and no others.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { readJson, root } from './run.js';

const main = readJson('package.json');

const PACKAGES = [
  {
    name: 'hushgate-client',
    description: 'The client of hushgate, a real-time chat moderation gateway',
    exports: { '.': main.exports['./client'] },
    dependencies: ['ws'],
    usage: "import { createClient } from 'hushgate-client';",
  },
  {
    name: 'hushgate-filter',
    description: 'The word filter and conduct checks of hushgate, for Node, browsers and edge runtimes',
    exports: { '.': main.exports['.'], './builtin/*': main.exports['./builtin/*'] },
    imports: {
      '#default-tables': { ...main.imports['#default-tables'], types: undefined },
      '#pinyin-tables': { ...main.imports['#pinyin-tables'], types: undefined },
      '#regex-engine': main.imports['#regex-engine'],
    },
    data: ['./dist/shared/generated/*.bin'],
    dependencies: ['re2js'],
    usage: "import { builtinDictionaries, createFilter, createModerator } from 'hushgate-filter';",
  },
];

/** Gives the files in `dist` that a target of `exports` or `imports` names. */
function filesOfTarget(dist, target) {
  if (!target?.startsWith('./dist/')) return [];
  const [before, after] = join(dist, target.slice('./dist/'.length)).split('*');
  if (after === undefined) return [before];
  return readdirSync(before).flatMap((name) => (name.endsWith(after) ? [before + name] : []));
}

/** Gives these files and all that they import. A file of types leads only to other files of types. */
function withImported(entries) {
  const files = new Set(entries);
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(
      /\b(?:from|import)\s*\(?["'](\.\.?\/[^"']+)\.[jt]s["']/g,
    )) {
      const imported = join(dirname(file), path + (file.endsWith('.d.ts') ? '.d.ts' : '.js'));
      if (!existsSync(imported)) throw new Error(`${file} imports ${imported}, which was not built`);
      files.add(imported);
    }
  }
  return files;
}

/** Writes both packages into `packages` under the build's folder. */
export function writeSmallPackages(dist) {
  for (const { usage, data = [], dependencies, ...fields } of PACKAGES) {
    const folder = join(dist, 'packages', fields.name);
    const targets = Object.values({ ...fields.exports, ...fields.imports }).flatMap(Object.values);
    const filesOf = (list) => list.flatMap((target) => filesOfTarget(dist, target));
    for (const file of [...withImported(filesOf(targets)), ...filesOf(data)]) {
      cpSync(file, join(folder, 'dist', relative(dist, file)));
    }
    const { version, license, type, engines } = main;
    const manifest = {
      ...fields,
      ...{ version, license, type, engines },
      exports: { ...fields.exports, './package.json': './package.json' },
      dependencies: Object.fromEntries(dependencies.map((name) => [name, main.dependencies[name]])),
    };
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
    const readme = `# ${fields.name}\n\n${fields.description}. The manual of \`hushgate\` describes it.\n\n\`\`\`js\n${usage}\n\`\`\`\n`;
    writeFileSync(join(folder, 'README.md'), readme);
    cpSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));
  }
}
