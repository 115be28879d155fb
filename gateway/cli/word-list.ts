import { type Command, Option } from 'commander';
import { FORMAT_NAMES, type FormatName } from '../../shared/dictionary/api.ts';

export interface WordListOptions {
  encoding?: string;
  separator?: string;
  format?: FormatName;
}

/** Adds the options that say how a word-list file is read. */
export function withWordListOptions(command: Command): Command {
  return command
    .addOption(new Option('--format <name>', "the file's format; by default, detected").choices(FORMAT_NAMES))
    .option('--encoding <name>', "the file's encoding, such as gbk, big5 or windows-1252; by default, detected")
    .option(
      '--separator <name>',
      'what separates its terms: line, comma, semicolon, pipe, tab or space; by default, detected',
    );
}
