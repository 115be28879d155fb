import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { build as buildWithVite } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import * as hushgate from '../../shared/index.ts';
import { packageFile } from '../../shared/package-file.ts';
import { findChromium } from '../harness/chromium.ts';

const MAX_GZIPPED_BYTES = 700_000;

// This is a user's project, with the built package installed.
const project = mkdtempSync(join(tmpdir(), 'bundles-'));
mkdirSync(join(project, 'node_modules'));
symlinkSync(dirname(packageFile('package.json')), join(project, 'node_modules/hushgate'));

const cases = new URL('./cases/', import.meta.url);
const rows = readdirSync(cases)
  .flatMap((file) => readFileSync(new URL(file, cases), 'utf8').trim().split('\n'))
  .map((line) => JSON.parse(line));

/** Gives the verdicts on every case, with its own rules and with the built-in lists. It runs inside each bundle. */
function verdictsOf({ builtinDictionaries, createFilter, createModerator }, rows) {
  const builtin = createModerator({ dictionaries: builtinDictionaries(), policy: { extends: 'children' } });
  const verdicts = rows.map(({ rules, allow = [], options, text, context }, index) => [
    createFilter([{ name: 'cases', rules, allow }], options).check(text, context),
    builtin.check({ text: `${text} sh1t 傻逼`, user: `u${index}`, room: 'lobby', at: 60_000 * index }),
  ]);
  return JSON.stringify(verdicts);
}

const PROGRAM = `import { builtinDictionaries, createFilter, createModerator } from 'hushgate';
  globalThis.verdictsOf = (rows) => (${verdictsOf})({ builtinDictionaries, createFilter, createModerator }, rows);`;
const expected = JSON.parse(verdictsOf(hushgate, rows));

async function withEsbuild(contents, options = {}) {
  const stdin = { contents, resolveDir: project };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, write: false, charset: 'utf8', ...options });
  return outputFiles[0].text;
}

async function withVite(contents, options = {}) {
  const input = join(project, 'main.js');
  writeFileSync(input, contents);
  const { output } = await buildWithVite({
    root: project,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { write: false, rollupOptions: { input }, ...options },
  });
  return output[0].code;
}

const gzipped = (code) => gzipSync(code).length;

test('Chromium gives the verdicts of Node, from a small bundle by esbuild or by Vite', async () => {
  const browser = await chromium.launch({ executablePath: findChromium() });
  onTestFinished(() => browser.close());
  for (const bundle of [withEsbuild, withVite]) {
    const content = await bundle(PROGRAM);
    expect(gzipped(content)).toBeLessThan(MAX_GZIPPED_BYTES);
    const page = await browser.newPage();
    await page.addScriptTag({ content, type: 'module' });
    await page.waitForFunction('window.verdictsOf');
    expect(await page.evaluate('typeof SharedArrayBuffer')).toBe('undefined');
    expect(JSON.parse(await page.evaluate(`verdictsOf(${JSON.stringify(rows)})`))).toEqual(expected);
  }
});

test('a bundle is all ASCII, so it also works on a page that declares no encoding', async () => {
  const program = `${PROGRAM} import en from 'hushgate/builtin/en'; globalThis.en = en;`;
  expect((await withEsbuild(program, { charset: 'ascii' })).match(/.{0,30}[\u0080-\uffff]/)?.[0]).toBeUndefined();
});

test('a bundle for an edge runtime needs nothing from Node, and generates no code', async () => {
  const code = await withEsbuild(PROGRAM, { platform: 'neutral', format: 'iife', conditions: ['workerd', 'worker'] });
  const source = `${code}; verdictsOf(${JSON.stringify(rows)})`;
  const verdicts = runInNewContext(source, { structuredClone }, { contextCodeGeneration: { strings: false } });
  expect(JSON.parse(verdicts)).toEqual(expected);
});

test.each([
  ['esbuild', 'cjs', (program) => withEsbuild(program, { platform: 'node' })],
  ['Vite', 'mjs', (program) => withVite(program, { ssr: true })],
])('a Node bundle by %s runs away from node_modules', async (_, extension, bundle) => {
  const file = join(mkdtempSync(join(tmpdir(), 'alone-')), `main.${extension}`);
  writeFileSync(file, await bundle(`${PROGRAM} console.log(verdictsOf(${JSON.stringify(rows)}));`));
  expect(JSON.parse(execFileSync(process.execPath, [file]).toString())).toEqual(expected);
});

test.each([
  ['esbuild', withEsbuild],
  ['Vite', withVite],
])('a bundle by %s holds only the languages that the program imports', async (_, bundle) => {
  const code = await bundle(`import { createFilter } from 'hushgate'; import en from 'hushgate/builtin/en';
    globalThis.shown = createFilter([en]).check('you idiot').text;`);
  expect(runInNewContext(`${code}; shown`, { structuredClone })).toBe('you *****');
  const [chinese] = hushgate.builtinDictionaries(['zh']);
  const hasChinese = (bundled) => bundled.includes(chinese.description.slice(0, 30));
  expect([code, await bundle(PROGRAM)].map(hasChinese)).toEqual([false, true]);
});

test.each([
  ['hushgate-no-regex', { regex: 'a+' }],
  ['hushgate-no-pinyin', { term: '微信', homophones: true }],
])('%s makes the bundle smaller, and refuses the rules that need what is missing', async (condition, rule) => {
  const program = `import { createFilter } from 'hushgate';
    globalThis.show = (rule) => createFilter([{ name: 'chat', rules: [rule] }]).check('oh d4rn').text;`;
  const [whole, smaller] = [await withEsbuild(program), await withEsbuild(program, { conditions: [condition] })];
  expect(gzipped(whole) - gzipped(smaller)).toBeGreaterThan(35_000);
  const show = runInNewContext(`${smaller}; show`, { structuredClone });
  expect(show('darn')).toBe('oh ****');
  expect(() => show(rule)).toThrow(`without the condition ${condition}`);
});
