import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand, temporaryFolder } from '../harness/gateway.ts';

const START = Date.UTC(2026, 0, 1);
const folder = temporaryFolder();
function fileOf(name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}
const replay = (...args) => runCommand(['replay', ...args, '--dict', fileOf('words.txt', 'idiot\n')], { cwd: folder });

const rows = [
  ...Array.from({ length: 20 }, (_, index) => [START + 100 * index, 'flooder', 'lobby', `line ${index}`]),
  ...Array.from({ length: 8 }, (_, index) => [
    START + 9000 + index,
    `raider-${index}`,
    'lobby',
    'win at scam.example.com',
  ]),
  [START + 20_000, 'ann', 'lobby', 'id'],
  [START + 21_000, 'ann', 'lobby', 'iot'],
];

test.concurrent('a CSV log with the newest first is reported by check, with examples, cases and incidents', async () => {
  const lines = rows.map(([at, ...rest]) => [new Date(at).toISOString(), ...rest].join()).reverse();
  const { stdout, stderr } = await replay(
    fileOf('log.csv', ['timestamp,username,channel,message', ...lines].join('\n')),
  );
  expect(stdout).toContain(
    '30 messages over 21s.\nHeld or blocked: 14 (46.67%).\nFor moderators: 10 cases and 1 incident.',
  );
  expect(stdout).toMatch(/flood +10 +10 +33.33% +1\n/);
  expect(stdout).toContain('2026-01-01 00:00:21Z lobby ann [mask] id | iot');
  expect(stderr).toContain('Replaying');
});

test.concurrent('a policy from a file is replayed on JSON lines', async () => {
  const log = fileOf(
    'log.jsonl',
    rows.map(([at, user, room, text]) => JSON.stringify({ at, user, room, text })).join('\n'),
  );
  const { stdout } = await replay(log, '--policy', fileOf('flood.json', '{"flood":{"messages":5}}'), '--json');
  expect(JSON.parse(stdout)).toMatchObject({ stopped: 15, cases: 1, checks: [{ check: 'flood', fired: 15 }] });
});

test.concurrent.each([
  ['comunity', undefined, 'neither a file nor a preset; the presets are community and children'],
  ['broken.json', '{\n"flood": tru}', 'broken.json: line 2: a policy must be JSON'],
])('the policy %s is refused', async (name, text, message) => {
  const { code, stderr } = await replay('log.csv', '--policy', text ? fileOf(name, text) : name);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
});
