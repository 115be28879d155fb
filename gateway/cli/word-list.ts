import type { Command } from 'commander';

export interface WordListOptions {
  encoding?: string;
  separator?: string;
}

/** Adds the options that say how a word-list file is read. */
export function withWordListOptions(command: Command): Command {
  return command
    .option('--encoding <name>', "the file's encoding, such as gbk, big5 or windows-1252; by default, detected")
    .option(
      '--separator <name>',
      'what separates its terms: line, comma, semicolon, pipe, tab or space; by default, detected',
    );
}
