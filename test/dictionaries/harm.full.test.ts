import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { builtinDictionaries, builtinNames } from '../../shared/dictionary/builtin.ts';
import { packageFile } from '../../shared/package-file.ts';
import { findHarm } from '../../workers/compiling/harm.ts';
import { environment, startGateway, type TestGateway, temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { verdictOf } from './parts.ts';

let redis;
let gateway: TestGateway;
const cwd = temporaryFolder();

beforeAll(async () => {
  redis = await startRedis();
  gateway = await startGateway({ redisUrl: redis.url });
  writeFileSync(join(cwd, 'bad.txt'), 'zounds\n的\n*you*\n');
  writeFileSync(join(cwd, 'rat.txt'), '*rat*\n');
});
afterAll(async () => {
  await gateway.stop();
  await redis.stop();
});

/** Runs a line in a shell. With `answer`, the shell has a terminal, and that is typed at the first question. */
async function shell(line: string, answer?: string) {
  const full = `hushgate() { '${process.execPath}' '${packageFile('dist/gateway/cli/main.js')}' "$@"; }; ${line}`;
  const [program, ...args] = answer === undefined ? ['sh', '-c', full] : ['script', '-qec', full, '/dev/null'];
  const child = spawn(program, args, { cwd, env: { ...environment({ url: gateway.url }), SHELL: '/bin/sh' } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
      if (String(chunk).includes('[y/N]')) child.stdin.write(`${answer}\n`);
    });
  }
  const [code] = await once(child, 'close');
  return { code, output };
}

const rulesOf = async (name) => (await gateway.call('GET', `/v1/dictionaries/${name}`)).body.rules;

test("a script's push goes through with a warning, whose command drops the worst terms", async () => {
  const { code, output } = await shell('hushgate dict push one bad.txt');
  expect([code, await rulesOf('one')]).toEqual([0, ['zounds', '的', '*you*']]);
  expect(output).toMatch(/warning: the list hits ordinary chat: .*% of the zh sample.*"的" \(\d+\)/);
  expect((await shell(/with: (.*)/.exec(output)[1])).code).toBe(0);
  expect(await rulesOf('one')).toEqual(['zounds']);
});

test('a terminal is asked first, but only about a harmful list', async () => {
  const refused = await shell('hushgate dict push two bad.txt', 'n');
  expect(refused).toMatchObject({
    code: 1,
    output: expect.stringMatching(/ordinary chat.*anyway\?.*nothing was pushed/s),
  });
  expect(await rulesOf('two')).toBeUndefined();
  expect((await shell('hushgate dict push two bad.txt', 'y')).code).toBe(0);
  expect(await rulesOf('two')).toHaveLength(3);
  expect((await shell('echo egad > ok.txt; hushgate dict push two ok.txt', 'n')).code).toBe(0);
  expect(await rulesOf('two')).toEqual(['egad']);
});

test('a terminal is asked before an upgrade', async () => {
  await gateway.push('en', { description: builtinDictionaries(['en'])[0].description, rules: ['egad'] });
  expect((await shell('hushgate dict upgrade en', 'n')).output).toMatch(
    /en would have.*Upgrade en\?.*en is unchanged/s,
  );
  expect(await rulesOf('en')).toEqual(['egad']);
});

test('the command that a preview suggests works before the first push', async () => {
  const { output } = await shell('echo "a pirate" > chat.txt; hushgate dict preview new rat.txt --messages chat.txt');
  expect((await shell(/^ {2}(hushgate .*)/m.exec(output)[1])).code).toBe(0);
  expect([await verdictOf(gateway, 'a pirate'), await verdictOf(gateway, 'a rat')]).toMatchObject([
    { action: 'allow' },
    { action: 'mask' },
  ]);
});

test('a preview ranks terms by messages, and suggests only phrases that people use', async () => {
  const messages = ['去操场', '操场见', '操场在哪', 'a title', '我的书'];
  const { body } = await gateway.call('POST', '/v1/dictionaries/three/preview', {
    rules: ['*tit*', '操', '的'],
    messages,
  });
  expect(body.terms[0]).toEqual({ term: '操', count: 3 });
  expect(body.ordinaryWords[0].term).toBe('的');
  expect(body.harm.remove[0]).toBe('的');
  expect(body.suggestedAllow).toEqual(expect.arrayContaining(['操场', 'title', 'attitude']));
  expect(body.suggestedAllow.filter((word) => ['操典', '我的', 'adventitious'].includes(word))).toEqual([]);
});

test('recent traffic counts, apart from its abuse', async () => {
  const lines = (text) => Array.from({ length: 40 }, (_, index) => ({ text: `${text} ${index}` }));
  await gateway.call('POST', '/v1/moderate', { messages: [...lines('meet at zorblax'), ...lines('oh shit')] });
  const push = async (rules) => (await gateway.call('PUT', '/v1/dictionaries/four', { rules })).body;
  expect((await push(['shit'])).warnings).toEqual([]);
  expect((await push(['shit', 'zorblax'])).harm).toMatchObject({
    samples: [{ sample: 'traffic', hit: 40 }],
    terms: [{ term: 'zorblax', count: 40 }],
  });
});

test('a list too long to compile twice is tried too, with its regexes', () => {
  const rules = [...Array.from({ length: 150_000 }, (_, index) => `word${index}`), 'You', '的', { regex: 'e.*e' }];
  expect(new Set(findHarm({ name: 'long', rules }).remove)).toEqual(new Set(rules.slice(-3)));
});

test('no built-in dictionary is harmful', () => {
  expect(builtinDictionaries(builtinNames()).flatMap((dictionary) => findHarm(dictionary) ?? [])).toEqual([]);
});
