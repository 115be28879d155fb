import { Argument, Command } from 'commander';
import type { Policy } from '../../../shared/conduct/policy.ts';
import { PRESET_NAMES, type PresetName } from '../../../shared/conduct/presets.ts';
import type { DictionaryList } from '../../../shared/dictionary/api.ts';
import type { PolicyDetails, PolicyHistory, PolicyPreview, PolicyWritten } from '../../policy/api.ts';
import { openApi } from '../api.ts';
import {
  type DictOptions,
  subcommand,
  type WriteOptions,
  wholeNumber,
  withWaitOptions,
  writeRequest,
} from '../dict/options.ts';
import { checkRollout, describeRollout } from '../dict/output.ts';
import { print, printJson, printTable, printWarnings, timeOf } from '../terminal.ts';
import { printReport } from './report.ts';

const PATH = '/v1/policy';

const readPolicy = async (source: string): Promise<Policy> => (await import('./policy-file.ts')).readPolicy(source);

function writeCommand(name: string, description: string): Command {
  return withWaitOptions(subcommand(name, description)).option(
    '--if-match <revision>',
    'refuse if the policy has changed since then',
    wholeNumber('--if-match', 1),
  );
}

async function write(method: string, path: string, json: unknown, options: WriteOptions): Promise<void> {
  const written = await openApi(options).json<PolicyWritten>(method, path, { ...writeRequest(options), json });
  const { revision, changed, warnings } = written;
  printWarnings(warnings);
  if (options.json) printJson(written);
  else {
    const state = method === 'DELETE' ? 'No policy' : 'The policy';
    print(
      `${state}: revision ${revision}, ${describeRollout(written)}.`,
      `  changed: ${changed.join(', ') || 'nothing'}`,
    );
  }
  checkRollout(written);
}

function useCommand(): Command {
  return writeCommand('use', 'make a preset the whole policy')
    .addArgument(new Argument('<preset>').choices(PRESET_NAMES))
    .action(async (preset: PresetName, options: WriteOptions) => {
      await write('PUT', PATH, { extends: preset }, options);
      if (options.json) return;
      const { dictionaries } = await openApi(options).json<DictionaryList>('GET', '/v1/dictionaries');
      if (!dictionaries.some(({ name }) => /^(builtin-)?spam$/.test(name)))
        print('To catch adverts and scams by their words too, run: hushgate dict use spam');
    });
}

function pushCommand(): Command {
  return writeCommand('push', 'replace the policy with a JSON file')
    .argument('<file>', 'the policy; - for standard input')
    .action(async (file: string, options: WriteOptions) => write('PUT', PATH, await readPolicy(file), options));
}

function deleteCommand(): Command {
  return writeCommand('delete', 'switch the policy off, keeping its history').action((options: WriteOptions) =>
    write('DELETE', PATH, undefined, options),
  );
}

function rollbackCommand(): Command {
  return writeCommand('rollback', 'make a new revision of an earlier policy')
    .argument('<revision>', 'go back to how it was at this one', wholeNumber('the revision', 1))
    .action((revision: number, options: WriteOptions) => write('POST', `${PATH}/rollback`, { revision }, options));
}

function showCommand(): Command {
  return subcommand('show', 'print the policy as a file that can be pushed')
    .option('--full', 'with every field that its preset and the defaults fill in')
    .action(async (options: DictOptions & { full?: boolean }) => {
      const api = openApi(options);
      const policy = await api.json<Policy>('GET', PATH);
      const details = options.full ? await api.json<PolicyDetails>('GET', `${PATH}/details`) : undefined;
      printJson({ ...policy, ...details?.resolved });
    });
}

function historyCommand(): Command {
  return subcommand('history', 'show who changed the policy, when and how').action(async (options: DictOptions) => {
    const answer = await openApi(options).json<PolicyHistory>('GET', `${PATH}/history`);
    if (options.json) return printJson(answer);
    if (answer.history.length === 0) return print('No policy was ever set. "hushgate policy use community" sets one.');
    printTable(
      ['REVISION', 'WHEN', 'BY', 'KIND', 'PRESET', 'CHANGED'],
      answer.history.map(({ revision, at, by, kind, to, policy, changed }) => [
        `${revision}`,
        timeOf(at),
        by,
        to ? `${kind} to ${to}` : kind,
        policy?.extends ?? '',
        changed.join(', '),
      ]),
    );
  });
}

function previewCommand(): Command {
  return subcommand('preview', "show what a policy would have done to a gateway's recent traffic, and change nothing")
    .argument('[policy]', 'a preset or a file; by default, the policy that is set, or else community')
    .option('--limit <count>', 'most examples for each check', wholeNumber('--limit', 0, 100), 5)
    .action(async (source: string | undefined, options: DictOptions & { limit: number }) => {
      const api = openApi(options);
      const current = source === undefined ? (await api.json<PolicyDetails>('GET', `${PATH}/details`)).policy : null;
      const json = current ?? (await readPolicy(source ?? 'community'));
      const preview = await api.json<PolicyPreview>('POST', `${PATH}/preview`, {
        query: { limit: options.limit },
        json,
      });
      printWarnings(preview.warnings);
      if (options.json) printJson(preview);
      else if (preview.messages > 0) printReport(preview);
      else print('This gateway has checked no messages since it started. Try a log with "hushgate replay".');
    });
}

export function policyCommand(): Command {
  const command = new Command('policy').description('manage the rules against floods, adverts and raids');
  for (const each of [
    useCommand,
    showCommand,
    previewCommand,
    pushCommand,
    deleteCommand,
    historyCommand,
    rollbackCommand,
  ])
    command.addCommand(each());
  return command;
}
