import { exec } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { environment, startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { PAGES } from './pages.ts';
import { snippetsOf } from './snippets.ts';

/** Installing, benchmarks and the examples have tests of their own. */
const RUN_ELSEWHERE = /(^|\s)(npm|node|docker) /;
/** Its transcripts name revisions, so it runs before any other page makes one. */
const FIRST_PAGE = 'docs/managing-dictionaries.md';

const blocks = [...new Map([[FIRST_PAGE, ''], ...PAGES])]
  .flatMap(([page, text]) =>
    snippetsOf(text, ['sh', 'console']).map(({ line, code }) => [`${page}:${line}`, code.trim()]),
  )
  .filter(([, code]) => !RUN_ELSEWHERE.test(code));

const cwd = temporaryFolder();
let redis;
let gateways;
let env;

beforeAll(async () => {
  redis = await startRedis();
  gateways = await Promise.all([0, 1].map(() => startGateway({ redisUrl: redis.url, builtin: 'en,zh' })));
  symlinkSync(packageFile('dist/gateway/cli/main.js'), join(cwd, 'hushgate'));
  env = environment({ url: gateways[0].url, token: await tokenFor('ops', { sub: 'ops' }) });
  env.PATH = [cwd, dirname(process.execPath), env.PATH].join(delimiter);
  for (const [name, text] of Object.entries({
    'words.txt': 'goldfarm\n*rat*\n',
    'words.csv': 'term,action\ngoldfarm,block\n',
    'yesterday.txt': 'nice pirate hat\ncheap goldfarm here\ngood game\nsee you\n',
    'chat.csv': 'time,user,room,text\n2026-01-01T12:00:00Z,ann,lobby,good game\n',
    'policy.json': snippetsOf(new Map(PAGES).get('docs/policy.md'), ['json'])[0].code,
    'leaked-token.txt': await tokenFor('server', { sub: 'leaky' }),
  }))
    writeFileSync(join(cwd, name), text);
});
afterAll(async () => {
  await Promise.all(gateways.map((gateway) => gateway.kill()));
  await redis.kill();
});

/** Fails if the command does. */
async function run(command: string) {
  const local = command.replace('npx hushgate', 'hushgate').replace('curl ', 'curl --fail --noproxy "*" ');
  return (await promisify(exec)(local, { cwd, env })).stdout;
}

/** Without what differs from run to run: times, and a gateway's name, place, size and age. */
const steady = (output: string) =>
  output
    .replace(/\d{4}-\d\d-\d\d \S+Z/g, 'TIME')
    .replace(/^\w{12} .* http:\S+(.*?KiB).*/gm, 'GATEWAY$1')
    .replace(/ +/g, ' ')
    .trim();

async function runTranscript(transcript: string) {
  for (const step of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.split('\n');
    expect(steady(await run(command)), command).toBe(steady(shown.join('\n')));
  }
}

async function runScript(script: string, place: string) {
  if (script.includes('hushgate review')) {
    // Each script has a sender of its own, because it may mute them.
    await gateways[0].call('POST', '/v1/moderate', { text: 'you idiot', user: place });
    await expect.poll(async () => (await gateways[0].call('GET', '/v1/cases/summary')).body.waiting).toBe(1);
  }
  let output = '';
  for (const command of script.split(/(?<!\\)\n/)) {
    // A reader copies these two from what `claim` has printed.
    const [, id, lease] = /decide (\S+) .* --lease (\S+)/.exec(output) ?? [];
    output = await run(command.replace(' ID ', ` ${id} `).replace(' LEASE ', ` ${lease} `));
    expect(output, command).not.toBe('');
  }
}

test('the pages have shell blocks, and their transcripts come first', () => {
  expect(blocks.length).toBeGreaterThan(8);
  expect(blocks[0]).toEqual([expect.stringContaining(FIRST_PAGE), expect.stringMatching(/^\$ /)]);
});

test.each(blocks)('%s', (place, code) => (code.startsWith('$ ') ? runTranscript(code) : runScript(code, place)));

test.each(['docs/word-lists.md', 'docs/word-lists.zh-CN.md'])('the table in %s is a word list', async (page) => {
  writeFileSync(join(cwd, 'table.csv'), snippetsOf(PAGES.get(page), ['csv'])[0].code.trim());
  const { hits } = JSON.parse(await run('hushgate check --dict table.csv --json 想买的加微信'));
  expect(hits).toMatchObject([{ term: '加微信', category: '广告', severity: 2, action: 'hold' }]);
});
