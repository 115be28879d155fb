/** The `dict` subcommands that change something. */
import { type Command, Option } from 'commander';
import type { History, Patch, Recovered, Written } from '../../../shared/dictionary/api.ts';
import { createDamageTest } from '../../../shared/dictionary/readers/encoding/damage.ts';
import { tidy } from '../../../shared/dictionary/readers/rule-list.ts';
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import { RULE_ACTIONS } from '../../../shared/filter/result.ts';
import type { Rule, RuleDefaults } from '../../../shared/filter/schema.ts';
import { openApi } from '../api.ts';
import { printJson, printWarnings } from '../terminal.ts';
import {
  pathOf,
  subcommand,
  type WriteOptions,
  wholeNumber,
  withWaitOptions,
  writeCommand,
  writeRequest,
} from './options.ts';
import { checkRollout, describeRollout, reportWrite } from './output.ts';

async function write(method: string, path: string, json: unknown, options: WriteOptions): Promise<void> {
  reportWrite(await openApi(options).json<Written>(method, path, { ...writeRequest(options), json }), options);
}

interface EditOptions extends WriteOptions, Pick<RuleDefaults, 'category' | 'severity' | 'action' | 'replacement'> {
  allow?: boolean;
  rule?: Rule[];
}

function editCommand(name: string, description: string, patchOf: (terms: string[], options: EditOptions) => Patch) {
  const parseRule = (json: string, earlier: Rule[] = []) => {
    try {
      return [...earlier, JSON.parse(json)];
    } catch (error) {
      throw new HushgateError('bad_request', `--rule must be JSON, such as '{"detect":"link"}': ${messageOf(error)}`);
    }
  };
  return writeCommand(name, description)
    .argument('[terms...]', 'each as written, wildcards included; quote a phrase')
    .option('--allow', 'the arguments are allow phrases')
    .option('--rule <json>', 'a rule of any kind; repeat for more', parseRule)
    .action((name: string, terms: string[], options: EditOptions) => {
      if (terms.length === 0 && !options.rule) throw new HushgateError('bad_request', 'give some terms, or --rule');
      return write('PATCH', pathOf(name), patchOf(terms, options), options);
    });
}

/** Tidies and checks a term from the command line in the same way as a line of a file. */
function termOf(typed: string): string {
  const term = tidy(typed);
  const damage = createDamageTest()(term);
  if (damage) throw new HushgateError('bad_request', `${damage}; to add it as it is, give it as a --rule`);
  if (/[，、；]/.test(term)) printWarnings([`${JSON.stringify(term)} is one term; separate several with spaces`]);
  return term;
}

export function addCommand(): Command {
  const patchOf = (typed: string[], { allow, rule = [], category, severity, action, replacement }: EditOptions) => {
    const terms = typed.map(termOf);
    const fields = { category, severity, action, replacement };
    const isBare = Object.values(fields).every((value) => value === undefined);
    if (allow && !isBare) throw new HushgateError('bad_request', 'an allow phrase has no category, severity or action');
    const spelledOut = (each: Rule) => ({ ...fields, ...(typeof each === 'string' ? { term: each } : each) });
    const add = allow ? rule : [...terms, ...rule];
    return { add: isBare ? add : add.map(spelledOut), allow: allow ? terms : [] };
  };
  return editCommand('add', 'add rules or allow phrases', patchOf)
    .option('--category <label>', 'their category')
    .option('--severity <1-3>', 'their severity', wholeNumber('--severity', 1, 3))
    .addOption(new Option('--action <action>', 'what a hit does').choices(RULE_ACTIONS))
    .option('--replacement <text>', 'text that stands in for a hit');
}

export function removeCommand(): Command {
  return editCommand('remove', 'remove rules or allow phrases', (terms, { allow, rule = [] }) =>
    allow ? { remove: rule, disallow: terms } : { remove: [...terms, ...rule] },
  );
}

export function deleteCommand(): Command {
  return writeCommand('delete', 'delete a dictionary; a rollback brings it back').action(
    (name: string, options: WriteOptions) => write('DELETE', pathOf(name), undefined, options),
  );
}

export function rollbackCommand(): Command {
  return writeCommand('rollback', 'put a dictionary back as it was, in a new revision')
    .argument('[revision]', 'by default, the one before its last change', wholeNumber('the revision', 1))
    .action(async (name: string, revision: number | undefined, options: WriteOptions) => {
      const path = `${pathOf(name)}/rollback`;
      if (revision !== undefined) return write('POST', path, { revision }, options);
      const [last, before] = (await openApi(options).json<History>('GET', `${pathOf(name)}/history`)).history;
      if (!before)
        throw new HushgateError('not_found', `${JSON.stringify(name)} has no earlier revision; delete it instead`);
      // The rollback must undo the change that was just read, not a newer one. A deleted dictionary has no revision to
      // match.
      const ifMatch = options.ifMatch ?? (last.kind === 'delete' ? undefined : last.revision);
      return write('POST', path, { revision: before.revision }, { ...options, ifMatch });
    });
}

export function recoverCommand(): Command {
  const from = new Option('--from <side>', "whose dictionaries count: this gateway's, or the older ones in Redis");
  return withWaitOptions(subcommand('recover', 'settle which dictionaries count, after Redis has lost changes'))
    .addOption(from.choices(['gateway', 'redis']).default('gateway'))
    .action(async (options: WriteOptions & { from: string }) => {
      const request = { ...writeRequest(options), json: { from: options.from } };
      const recovered = await openApi(options).json<Recovered>('POST', '/v1/recovery', request);
      if (options.json) printJson(recovered);
      else console.log(`Recovered: revision ${recovered.revision}, ${describeRollout(recovered)}.`);
      checkRollout(recovered);
    });
}
