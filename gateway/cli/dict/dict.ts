import { Command } from 'commander';
import { upgradeCommand, useCommand } from './builtins.ts';
import { addCommand, deleteCommand, recoverCommand, removeCommand, rollbackCommand } from './change.ts';
import { learnCommand } from './learn.ts';
import { learnPairCommand } from './learn-pair.ts';
import { previewCommand } from './preview.ts';
import { pushCommand } from './push.ts';
import { historyCommand, listCommand, showCommand } from './read.ts';
import { syncCommand } from './sync.ts';

const SUBCOMMANDS = [
  listCommand,
  showCommand,
  previewCommand,
  pushCommand,
  syncCommand,
  useCommand,
  upgradeCommand,
  addCommand,
  removeCommand,
  deleteCommand,
  historyCommand,
  rollbackCommand,
  recoverCommand,
  learnCommand,
  learnPairCommand,
];

export function dictCommand(): Command {
  const command = new Command('dict').description('manage the dictionaries, through any one gateway');
  for (const subcommand of SUBCOMMANDS) command.addCommand(subcommand());
  return command;
}
