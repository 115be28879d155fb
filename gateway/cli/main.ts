#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { HushgateError } from '../../shared/errors.ts';
import { packageFile } from '../../shared/package-file.ts';
import { checkCommand } from './check.ts';
import { dictCommand } from './dict/dict.ts';
import { policyCommand } from './policy/policy.ts';
import { replayCommand } from './policy/replay.ts';
import { roomCommand } from './policy/room.ts';
import { reviewCommand } from './review/review.ts';
import { revokeCommand } from './revoke.ts';
import { serveCommand } from './serve.ts';
import { statusCommand } from './status.ts';
import { playerSecretCommand, tokenCommand } from './token.ts';

const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
const program = new Command('hushgate').description(description).version(version).enablePositionalOptions();
for (const command of [
  serveCommand,
  checkCommand,
  dictCommand,
  policyCommand,
  replayCommand,
  roomCommand,
  reviewCommand,
  statusCommand,
  tokenCommand,
  playerSecretCommand,
  revokeCommand,
])
  program.addCommand(command());

try {
  await program.parseAsync();
} catch (error) {
  // Our own errors and system errors are explained in one line. Anything else is a bug, so its stack is printed.
  const explained = error instanceof HushgateError || (error instanceof Error && 'syscall' in error);
  console.error('hushgate:', explained ? error.message : error);
  process.exit(1);
}
