/** What the tests of real chat servers share. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, vi } from 'vitest';
import { moderator } from '../review/fleet.ts';

/** Starts a program, and keeps all that it prints. */
export function startProgram(command: string, args: string[], env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const exited = once(child, 'exit');
  return {
    output: () => output,
    prints: (text: string) => vi.waitFor(() => expect(output).toContain(text), 45_000),
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      await exited;
    },
  };
}

/** Decides the waiting case that has this text, and gives the answer. */
export async function decideText(gateway, text: string, decision: string, more = {}) {
  const mia = moderator(gateway);
  const find = async () => (await mia.list()).find((each) => each.text === text);
  await expect.poll(find).toBeDefined();
  const claim = await mia.call('POST', `/v1/cases/${(await find()).id}/claim`, {});
  const { status, body } = await mia.decide(claim.body, decision, more);
  expect(status, JSON.stringify(body)).toBe(200);
  return body;
}
