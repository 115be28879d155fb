/** The `dict` subcommands that change nothing. */
import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { type DictionaryList, type History, type RulePage, WARNING_HEADER } from '../../../shared/dictionary/api.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { openApi } from '../api.ts';
import { number, printable, printJson, printTable, printWarnings, timeOf } from '../terminal.ts';
import { type DictOptions, pathOf, subcommand, wholeNumber } from './options.ts';
import { describeDifference } from './output.ts';

export function listCommand(): Command {
  return subcommand('list', 'list the dictionaries').action(async (options: DictOptions) => {
    const list = await openApi(options).json<DictionaryList>('GET', '/v1/dictionaries');
    if (options.json) return printJson(list);
    if (list.dictionaries.length === 0)
      return console.log('No dictionaries. Make one with "hushgate dict push NAME FILE".');
    printTable(
      ['NAME', 'RULES', 'ALLOW', 'REVISION', 'CHANGED', 'BY'],
      list.dictionaries.map(({ name, rules, allow, revision, at, by }) => [
        name,
        number(rules),
        number(allow),
        `${revision}`,
        timeOf(at),
        by,
      ]),
    );
  });
}

interface ShowOptions extends DictOptions {
  format?: string;
  revision?: number;
  prefix?: string;
  allow?: boolean;
  limit?: number;
  after?: string;
}

async function showPage(name: string, options: ShowOptions): Promise<void> {
  const { prefix, allow, limit, after } = options;
  if (options.format || options.revision) {
    throw new HushgateError(
      'bad_request',
      '--format and --revision export it whole; drop --prefix, --allow, --limit and --after',
    );
  }
  const query = { list: allow ? 'allow' : 'rules', prefix, limit, after };
  const page = await openApi(options).json<RulePage>('GET', `${pathOf(name)}/rules`, { query });
  if (options.json) return printJson(page);
  for (const item of page.items) console.log(printable(typeof item === 'string' ? item : JSON.stringify(item)));
  if (page.next) console.error(`There are more: add --after ${page.next}`);
}

async function showWhole(name: string, options: ShowOptions): Promise<void> {
  const { format, revision } = options;
  const { headers, body } = await openApi(options).fetch('GET', pathOf(name), { query: { format, revision } });
  const warning = headers.get(WARNING_HEADER);
  if (warning) printWarnings([warning]);
  // A program such as `head` may close the pipe early, which is not an error.
  await pipeline(body ?? [], process.stdout).catch((error) => error.code === 'EPIPE' || Promise.reject(error));
}

export function showCommand(): Command {
  return subcommand('show', 'print a dictionary as a file, or a page of its rules')
    .argument('<name>', 'the dictionary')
    .addOption(
      new Option('--format <format>', 'by default json, which holds everything').choices(['json', 'txt', 'csv']),
    )
    .option('--revision <revision>', 'as it was then', wholeNumber('--revision', 1))
    .option('--prefix <text>', 'a page of the terms that begin so')
    .option('--allow', 'a page of its allow phrases')
    .option('--limit <count>', 'the length of a page; by default 100', wholeNumber('--limit', 1, 10_000))
    .option('--after <cursor>', 'the next page')
    .action((name: string, options: ShowOptions) => {
      const isPaged = [options.prefix, options.allow, options.limit, options.after].some((each) => each !== undefined);
      return (isPaged ? showPage : showWhole)(name, options);
    });
}

export function historyCommand(): Command {
  return subcommand('history', 'show who changed a dictionary, when and how')
    .argument('<name>', 'the dictionary')
    .action(async (name: string, options: DictOptions) => {
      const answer = await openApi(options).json<History>('GET', `${pathOf(name)}/history`);
      if (options.json) return printJson(answer);
      printTable(
        ['REVISION', 'WHEN', 'BY', 'KIND', 'RULES', 'CHANGE'],
        answer.history.map((change) => [
          `${change.revision}`,
          timeOf(change.at),
          change.by,
          change.to ? `${change.kind} to ${change.to}` : change.kind,
          number(change.rules),
          describeDifference(change),
        ]),
      );
    });
}
