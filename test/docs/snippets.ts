/**
 * Finds and runs the `js` blocks of a Markdown page. Each is an ES module, run from the package's root. A comment after
 * `console.log(...)` on the same line is a line that it must print. Comments on the lines above a fence, which readers
 * do not see, serve a block that is not whole:
 *
 *     <!-- before: CODE -->    <!-- after: CODE -->    code to put around it
 *     <!-- continues -->                               it runs after the block before it
 *     <!-- skip: WHY -->                               it is not run
 */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { ROOT } from './pages.ts';

const BLOCK = /((?:^<!--(?:(?!-->)[\s\S])*-->\n+)*)^( *)```(\w*)\n([\s\S]*?)^\2```$/gm;
const DIRECTIVE = /<!--\s*(before|after|continues|skip)\b:?([\s\S]*?)-->/g;
const PRINTS = /console\.log\(.*; \/\/ (.+)$/gm;

export function snippetsOf(page: string, languages = ['js']) {
  const snippets = [];
  let previous = '';
  for (const { 1: comments, 3: language, 4: body, index } of page.matchAll(BLOCK)) {
    const directives = Object.fromEntries([...comments.matchAll(DIRECTIVE)].map(([, name, value]) => [name, value]));
    if (!languages.includes(language) || 'skip' in directives) continue;
    previous = ['continues' in directives ? previous : '', directives.before, body].join('\n');
    const line = page.slice(0, index + comments.length).split('\n').length;
    snippets.push({ line, code: `${previous}\n${directives.after ?? ''}` });
  }
  return snippets;
}

/** Resolves once the code has run to its end and printed what it says it will. It need not exit: servers do not. */
export async function runSnippet(code: string, { env = {}, timeoutMs = 30_000 } = {}) {
  const owed = [...code.matchAll(PRINTS)].map(([, line]) => line);
  const END = 'The snippet has run to its end.';
  owed.push(END);
  const child = spawn(process.execPath, ['--input-type=module'], { cwd: ROOT, env: { ...process.env, ...env } });
  child.stdin.end(`${code}\n;console.log('${END}');`);
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => output.push(chunk));
  let timer;
  try {
    await new Promise<void>((resolve, reject) => {
      const fail = () => reject(new Error(`the snippet never printed ${JSON.stringify(owed[0])}:\n${output.join('')}`));
      timer = setTimeout(fail, timeoutMs);
      child.on('close', fail);
      createInterface(child.stdout).on('line', (line) => {
        if (owed.includes(line)) owed.splice(owed.indexOf(line), 1);
        if (owed.length === 0) resolve();
      });
    });
  } finally {
    clearTimeout(timer);
    child.kill('SIGKILL');
  }
}
