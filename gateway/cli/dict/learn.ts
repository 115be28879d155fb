import { writeFile } from 'node:fs/promises';
import { parse } from 'node:path';
import { type Command, Option } from 'commander';
import { shellWord } from '../../../shared/dictionary/harm-warning.ts';
import {
  DEFAULT_FALSE_ALARMS,
  type Learned,
  type LearningSources,
  MAX_FALSE_ALARMS,
} from '../../../shared/dictionary/learning-api.ts';
import { foundIn, HushgateError, messageOf } from '../../../shared/errors.ts';
import { RULE_ACTIONS, type RuleAction } from '../../../shared/filter/result.ts';
import { parseDictionary } from '../../../shared/filter/schema.ts';
import { learnModel } from '../../../workers/learning/learn-model.ts';
import { openApi } from '../api.ts';
import { type MessageOptions, readMessageFile, withMessageOptions } from '../message-file.ts';
import { counted, number, print, printJson, printTable, printWarnings } from '../terminal.ts';
import { type DictOptions, subcommand } from './options.ts';

interface LearnOptions extends DictOptions, MessageOptions {
  out?: string;
  falseAlarms?: number;
  category?: string;
  incidents?: string[];
  action?: RuleAction;
}

/** A number without its sign is refused, because 0.1 could mean either 0.1% or 10%. */
function parseRate(text: string): number {
  const rate = Number(/^(\d*\.?\d+) ?%$/.exec(text)?.[1]) / 100;
  if (rate > 0 && rate <= MAX_FALSE_ALARMS) return rate;
  const expected = `a percentage such as 0.5%, above 0% and at most ${100 * MAX_FALSE_ALARMS}%`;
  throw new HushgateError('bad_request', `--false-alarms must be ${expected}, not ${JSON.stringify(text)}`);
}

async function learn(file: string | undefined, options: LearnOptions): Promise<Learned> {
  const { category, incidents, action, falseAlarms = DEFAULT_FALSE_ALARMS } = options;
  if (file === undefined) {
    return openApi(options).json('POST', '/v1/learning', { json: { category, incidents, action, falseAlarms } });
  }
  if (incidents) throw new HushgateError('bad_request', 'give either a file of messages or --incidents');
  const rows = await readMessageFile(file, options, { needs: ['label'] });
  const messages = rows.map(({ text, label }) => ({ text, bad: label }));
  try {
    return learnModel(messages, { category, action, falseAlarms });
  } catch (error) {
    return foundIn(file)(error);
  }
}

async function printSources(options: LearnOptions): Promise<void> {
  const sources = await openApi(options).json<LearningSources>('GET', '/v1/learning');
  if (options.json) return printJson(sources);
  const rows = [
    ...sources.categories.map(({ category, removed }) => [`--category ${shellWord(category)}`, number(removed), '']),
    ...sources.incidents.map(({ id, removed, text }) => [`--incidents ${id}`, number(removed), text]),
  ];
  if (rows.length === 0) return print('The moderators have removed nothing to learn from. Give a file of messages.');
  printTable(['LEARN FROM', 'REMOVED', 'EXAMPLE'], rows);
}

function printReport({ messages, threshold, recall, falseAlarms }: Learned, name: string, out: string): void {
  const dismissed = messages.dismissed > 0 ? `, ${number(messages.dismissed)} dismissed` : '';
  const target = `${shellWord(name)} ${shellWord(out)}`;
  print(
    `Learned from ${counted(messages.bad, 'bad message')}${dismissed} and ${number(messages.ordinary)} ordinary ones, without copies.`,
    `On messages kept out of training, at the threshold ${threshold}:`,
    `  recall        ${(100 * recall).toFixed(1)}%`,
    `  false alarms  ${(100 * falseAlarms).toFixed(2)}%`,
    `Wrote the model to ${out}. Try it, and then make it live:`,
    `  hushgate dict preview ${target}`,
    `  hushgate dict push ${target}`,
  );
}

export function learnCommand(): Command {
  const command = subcommand('learn', "learn a model from labelled messages, or from the moderators' decisions")
    .argument('[messages]', 'a file with a text and a label (1 or 0) for each message; with it, no gateway is needed')
    .option('-o, --out <file>', 'write the model as a dictionary, ready for dict push or check --dict')
    .option('--false-alarms <rate>', 'the share of ordinary messages that it may hit (default: 0.5%)', parseRate)
    .option('--category <name>', "the rule's category (default: spam); without a file, learn from its cases")
    .option('--incidents <ids...>', 'without a file, learn from the cases of these incidents')
    .addOption(new Option('--action <action>', "the rule's action (default: flag)").choices(RULE_ACTIONS))
    .addHelpText('after', '\nWith no file, category or incident, it lists what there is to learn from.');

  return withMessageOptions(command).action(async (file: string | undefined, options: LearnOptions) => {
    const { out, category, incidents } = options;
    if ((file ?? category ?? incidents ?? out) === undefined) return printSources(options);
    if (out === undefined) throw new HushgateError('bad_request', 'give --out, the file to write the model to');
    const learned = await learn(file, options);
    const { rule, ...report } = learned;
    const dictionary = parseDictionary({ name: parse(out).name, rules: [rule] });
    await writeFile(out, `${JSON.stringify(dictionary, null, 2)}\n`).catch((error) => {
      throw new HushgateError('bad_request', `cannot write ${out}: ${messageOf(error)}`);
    });
    printWarnings(learned.warnings);
    if (options.json) printJson(report);
    else printReport(learned, dictionary.name, out);
  });
}
