/** The options and argument parsers that the `dict` subcommands share. */
import { basename } from 'node:path';
import { Command } from 'commander';
import { dictionaryNameSchema, dictionaryPath } from '../../../shared/dictionary/api.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { integer } from '../../../shared/settings/setting.ts';
import { type ApiOptions, type ApiRequest, withApiOptions } from '../api.ts';
import { type WordListOptions, withWordListOptions } from '../word-list.ts';

export interface DictOptions extends ApiOptions {
  json?: boolean;
}

export interface WriteOptions extends DictOptions {
  wait: boolean;
  timeout?: string;
  ifMatch?: number;
}

export interface FileOptions extends WordListOptions {
  keepSettings?: boolean;
}

export function subcommand(name: string, description: string): Command {
  return withApiOptions(new Command(name).description(description).option('--json', "print the gateway's answer"));
}

export function withWaitOptions(command: Command): Command {
  return command
    .option('--no-wait', 'return once the change is stored, without waiting until every gateway runs it')
    .option('--timeout <time>', 'longest to wait for the gateways, such as 30s');
}

export function writeCommand(name: string, description: string): Command {
  return withWaitOptions(subcommand(name, description))
    .argument('<name>', 'the dictionary')
    .option('--if-match <revision>', 'refuse if the dictionary has changed since then', wholeNumber('--if-match', 1));
}

export function withFileOptions(command: Command): Command {
  return withWordListOptions(command).option(
    '--keep-settings',
    'keep the allow phrases, defaults, rooms and other settings that the file does not give',
  );
}

export function wholeNumber(what: string, min: number, max?: number): (text: string) => number {
  const { read, expected } = integer(min, max);
  return (text) => {
    const value = read(text);
    if (value === undefined)
      throw new HushgateError('bad_request', `${what} must be ${expected}, not ${JSON.stringify(text)}`);
    return value;
  };
}

/** Returns a dictionary's API path. The name is checked first, because one such as `..` would reach another route. */
export function pathOf(name: string): string {
  const { error } = dictionaryNameSchema.safeParse(name);
  if (error) throw new HushgateError('bad_request', `${error.issues[0].message}, not ${JSON.stringify(name)}`);
  return dictionaryPath(name);
}

export function writeRequest({
  wait,
  timeout,
  ifMatch,
}: WriteOptions): Required<Pick<ApiRequest, 'query' | 'headers'>> {
  return { query: { wait, timeout }, headers: ifMatch === undefined ? {} : { 'if-match': `"${ifMatch}"` } };
}

export function fileQuery(file: string, { encoding, separator, format, keepSettings }: FileOptions) {
  return { fileName: file === '-' ? undefined : basename(file), encoding, separator, format, keepSettings };
}
