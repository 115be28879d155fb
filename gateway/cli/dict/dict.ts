import { Command } from 'commander';
import { addCommand, deleteCommand, pushCommand, recoverCommand, removeCommand, rollbackCommand } from './change.ts';
import { learnPairCommand } from './learn-pair.ts';
import { previewCommand } from './preview.ts';
import { historyCommand, listCommand, showCommand } from './read.ts';
import { syncCommand } from './sync.ts';

const SUBCOMMANDS = [
  listCommand,
  showCommand,
  previewCommand,
  pushCommand,
  syncCommand,
  addCommand,
  removeCommand,
  deleteCommand,
  historyCommand,
  rollbackCommand,
  recoverCommand,
  learnPairCommand,
];

export function dictCommand(): Command {
  const command = new Command('dict').description('manage the dictionaries, through any one gateway');
  for (const subcommand of SUBCOMMANDS) command.addCommand(subcommand());
  return command;
}
