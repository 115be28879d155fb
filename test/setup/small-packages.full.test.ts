import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { binOf } from '../../scripts/run.js';
import { startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { ROOT, run } from './user-shell.ts';

/** Packs a package and installs it into an empty folder. A dependency that does not support this Node fails the install. */
function install(name: string) {
  const folder = temporaryFolder();
  beforeAll(async () => {
    const tarball = await run(folder, 'npm', 'pack', '--silent', join(ROOT, 'dist/packages', name));
    writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
    await run(
      folder,
      'npm',
      'install',
      '--engine-strict',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      `./${tarball}`,
    );
  }, 180_000);
  const node = (...args: string[]) => run(folder, process.execPath, ...args);
  return {
    installed: () => readdirSync(join(folder, 'node_modules')).filter((each) => !each.startsWith('.')),
    /** Runs the body of an async function twice, with `load` as `import` and as `require`. */
    outputs: (body: string) =>
      Promise.all([
        node('--input-type=module', '--eval', `const load = (name) => import(name); ${body}`),
        node('--input-type=commonjs', '--eval', `const load = require; (async () => { ${body} })()`),
      ]),
    typeErrors(program: string) {
      writeFileSync(join(folder, 'program.ts'), program);
      return node(binOf('typescript', 'tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'program.ts');
    },
  };
}

describe('hushgate-client', () => {
  const { installed, outputs, typeErrors } = install('hushgate-client');

  test('brings only ws', () => expect(installed()).toEqual(['hushgate-client', 'ws']));

  test('moderates through a gateway, by import and by require', async () => {
    const gateway = await startGateway({});
    onTestFinished(gateway.stop);
    await gateway.push('chat', { rules: ['darn'] });
    const options = JSON.stringify({ url: gateway.url, token: await tokenFor('server') });
    expect(
      await outputs(`const client = (await load('hushgate-client')).createClient(${options});
        console.log((await client.moderate('oh darn')).text);
        await client.close();`),
    ).toEqual(['oh ****', 'oh ****']);
  });

  test('has types that stand alone', async () => {
    const program = `import { createClient, type DecisionPush } from 'hushgate-client';
      createClient({ url: '', token: '' }).on('decision', (push: DecisionPush) => {
        // @ts-expect-error There is no such decision.
        push.decision === 'burn';
      });`;
    expect(await typeErrors(program)).toBe('');
  });
});

describe('hushgate-filter', () => {
  const { installed, outputs, typeErrors } = install('hushgate-filter');

  test('brings only the engine for regular expressions', () =>
    expect(installed()).toEqual(['hushgate-filter', 're2js']));

  test('has the lists, homophones, expressions and policies, by import and by require', async () => {
    const expected = '**** ** **** *****';
    expect(
      await outputs(`const { builtinDictionaries, createModerator } = await load('hushgate-filter');
        const own = { name: 'own', rules: [{ regex: 'da+rn' }] };
        const dictionaries = [own, ...builtinDictionaries(), (await load('hushgate-filter/builtin/ru')).default];
        const moderator = createModerator({ dictionaries, policy: { extends: 'community' } });
        console.log(moderator.check({ text: 'shit 脑蚕 darn блядь', user: 'ann' }).text);`),
    ).toEqual([expected, expected]);
  });

  test('has types that stand alone', async () => {
    const program = `import { createFilter } from 'hushgate-filter';
      import ru from 'hushgate-filter/builtin/ru';
      export const text: string = createFilter([ru]).check('darn').text;
      // @ts-expect-error A rule is no number.
      createFilter([{ name: 'chat', rules: [1] }]);`;
    expect(await typeErrors(program)).toBe('');
  });
});
