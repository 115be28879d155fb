/** The `dict` subcommands that add and upgrade built-in dictionaries. */
import type { Command } from 'commander';
import type { Builtin, BuiltinList, Preview, Written } from '../../../shared/dictionary/api.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { type Api, openApi } from '../api.ts';
import { canAsk, confirm } from '../confirm.ts';
import { printJson, printTable } from '../terminal.ts';
import { pathOf, subcommand, type WriteOptions, withWaitOptions, writeRequest } from './options.ts';
import { reportWrite } from './output.ts';
import { printPreview } from './preview.ts';

interface UpgradeOptions extends WriteOptions {
  yes?: boolean;
  dryRun?: boolean;
}

const EXAMPLES = 5;
const STATES: Record<Builtin['state'], string> = {
  unused: 'not in use',
  current: 'in use',
  upgradable: 'can be upgraded',
  replaced: 'your own has its name',
};

/** Lists the gateway's built-in dictionaries. Every name is checked first, so that a misspelled one changes nothing. */
async function builtinsOf(api: Api, names: string[]): Promise<Builtin[]> {
  const { builtins } = await api.json<BuiltinList>('GET', '/v1/builtins');
  const known = builtins.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return builtins;
  const message = `no built-in dictionary is named ${JSON.stringify(unknown)}; use ${known.join(', ')}`;
  throw new HushgateError('bad_request', message);
}

export function useCommand(): Command {
  return withWaitOptions(subcommand('use', 'add built-in dictionaries, or list them'))
    .argument('[names...]', 'such as ru, es or spam')
    .action(async (given: string[], options: WriteOptions) => {
      const api = openApi(options);
      const names = [...new Set(given.flatMap((name) => name.split(',').filter(Boolean)))];
      const builtins = await builtinsOf(api, names);
      for (const name of names) {
        reportWrite(await api.json<Written>('POST', `${pathOf(name)}/use`, writeRequest(options)), options);
      }
      if (names.length > 0) return;
      if (options.json) return printJson({ builtins });
      const rows = builtins.map(({ name, state, description }) => [name, STATES[state], description]);
      printTable(['NAME', 'STATE', 'DESCRIPTION'], rows);
    });
}

async function upgrade(api: Api, name: string, options: UpgradeOptions): Promise<void> {
  const request = { query: { limit: EXAMPLES }, json: { builtin: true } };
  const preview = await api.json<Preview>('POST', `${pathOf(name)}/preview`, request);
  if (options.dryRun || !options.json) printPreview(preview, options);
  if (options.dryRun) return;
  if (!options.yes && canAsk() && !(await confirm(`Upgrade ${name}?`))) return console.log(`${name} is unchanged.`);
  // The upgrade must be the one that was shown, so it is refused if the dictionary has changed meanwhile.
  const condition = writeRequest({ ...options, ifMatch: preview.revision });
  const written = await api.json<Written>('POST', `${pathOf(name)}/upgrade`, condition);
  const unseen = written.warnings.filter((warning) => options.json || !preview.warnings.includes(warning));
  reportWrite({ ...written, warnings: unseen }, options);
  if (!options.json) console.log(`  To undo it: hushgate dict rollback ${name}\n`);
}

export function upgradeCommand(): Command {
  const description = "preview and merge this release's changes to built-in dictionaries, keeping your edits";
  return withWaitOptions(subcommand('upgrade', description))
    .argument('[names...]', 'by default, every one that can be upgraded')
    .option('--dry-run', 'only show the previews')
    .option('-y, --yes', 'do not ask on a terminal')
    .action(async (given: string[], options: UpgradeOptions) => {
      const api = openApi(options);
      const builtins = await builtinsOf(api, given);
      const unused = builtins.find(({ name, state }) => given.includes(name) && state === 'unused')?.name;
      if (unused)
        throw new HushgateError('not_found', `${unused} is not in use; add it with "hushgate dict use ${unused}"`);
      const due = builtins.filter(({ name, state }) =>
        given.length > 0 ? given.includes(name) && state !== 'current' : state === 'upgradable',
      );
      if (due.length === 0 && !options.json) console.log('The built-in dictionaries are up to date.');
      for (const { name } of due) await upgrade(api, name, options);
    });
}
