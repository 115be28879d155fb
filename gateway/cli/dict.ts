import { Command } from 'commander';
import {
  addCommand,
  deleteCommand,
  pushCommand,
  recoverCommand,
  removeCommand,
  rollbackCommand,
} from './dict-change.ts';
import { learnPairCommand } from './dict-learn-pair.ts';
import { previewCommand } from './dict-preview.ts';
import { historyCommand, listCommand, showCommand } from './dict-read.ts';
import { syncCommand } from './dict-sync.ts';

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
