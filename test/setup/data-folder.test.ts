import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { claimDataFolder } from '../../gateway/data-folder.ts';
import { packageFile } from '../../shared/package-file.ts';
import { temporaryFolder } from '../harness/gateway.ts';

test.each([
  ['a plain path', 'data'],
  ['a path too long for a socket, with spaces', `聊天 ${'x'.repeat(150)}/data`],
])('%s is made private, and has one owner until it is released', async (_, name) => {
  const folder = join(temporaryFolder(), name);
  const claim = await claimDataFolder(folder);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  await expect(claimDataFolder(folder)).rejects.toThrow(/in use by another gateway.*--data-dir/);
  await claim.release();
  await (await claimDataFolder(folder)).release();
  expect(readdirSync(join(folder, 'lock'))).toEqual([]);
});

test('a link to a folder is the same folder', async () => {
  const [folder, link] = [temporaryFolder(), join(temporaryFolder(), 'link')];
  symlinkSync(folder, link);
  onTestFinished((await claimDataFolder(folder)).release);
  await expect(claimDataFolder(link)).rejects.toThrow('in use');
});

test('of several that claim at once, exactly one wins', async () => {
  const folder = temporaryFolder();
  const outcomes = await Promise.allSettled([1, 2, 3].map(() => claimDataFolder(folder)));
  const winners = outcomes.filter(({ status }) => status === 'fulfilled');
  expect(winners).toHaveLength(1);
  await winners[0].value.release();
});

test('a frozen owner keeps its claim, and a killed one loses it', async () => {
  const folder = temporaryFolder();
  const script = `const { claimDataFolder } = await import(process.argv[1]);
    await claimDataFolder(process.argv[2]);
    console.log('claimed');
    process.stdin.resume();`;
  const args = ['--input-type=module', '--eval', script, packageFile('dist/gateway/data-folder.js'), folder];
  const owner = spawn(process.execPath, args);
  onTestFinished(() => void owner.kill('SIGKILL'));
  await once(owner.stdout, 'data');

  owner.kill('SIGSTOP');
  await expect(claimDataFolder(folder)).rejects.toThrow('in use');
  owner.kill('SIGKILL');
  await once(owner, 'exit');
  onTestFinished((await claimDataFolder(folder)).release);
  expect(readdirSync(join(folder, 'lock'))).toHaveLength(1);
});

test('a path that cannot be a folder is explained', async () => {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, '');
  await expect(claimDataFolder(file)).rejects.toThrow(/cannot be used.*--data-dir/);
});
