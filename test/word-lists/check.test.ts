import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { runCommand, temporaryFolder } from '../harness/gateway.ts';

const cwd = temporaryFolder();
writeFileSync(join(cwd, 'chat.csv'), 'term,action\ndarn,block\ndarn,block');
writeFileSync(join(cwd, 'short.txt'), iconv.encode('模式', 'gbk'));
const check = (args: string[], input = '') => runCommand(['check', ...args], { cwd, input });

test('masks its argument with the built-in dictionaries', async () => {
  expect(await check(['oh shit, hello'])).toEqual({ code: 0, stdout: 'oh ****, hello\n', stderr: '' });
});

test('masks each line of its input with the given lists alone', async () => {
  const args = ['--dict', 'chat.csv', '--dict', 'short.txt', '--encoding', 'gbk'];
  expect(await check(args, 'darn shit\r\n\n模式')).toEqual({
    code: 0,
    stdout: '**** shit\n\n**\n',
    stderr: 'warning: chat.csv: line 3: "darn" is a duplicate\n',
  });
});

test('--json gives the action and the hits', async () => {
  const { stdout } = await check(['--dict', 'chat.csv', '--json', 'oh darn']);
  expect(JSON.parse(stdout)).toMatchObject({ action: 'block', hits: [{ start: 3, end: 7, dictionary: 'chat' }] });
});

test.each([
  ['short.txt', /^hushgate: short.txt: line 1: .*--encoding.*\n$/],
  ['missing.txt', /^hushgate: missing.txt: there is no such file\n$/],
  ['.', /^hushgate: \.: it is a folder, not a file\n$/],
])('%s stops it with one line', async (file, stderr) => {
  expect(await check(['--dict', file, 'hello'])).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(stderr),
  });
});
