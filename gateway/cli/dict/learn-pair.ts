import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { parse } from 'node:path';
import { Command, Option } from 'commander';
import { foundIn, HushgateError } from '../../../shared/errors.ts';
import { RULE_ACTIONS, type RuleAction } from '../../../shared/filter/result.ts';
import { type PairRule, parseDictionary } from '../../../shared/filter/schema.ts';
import { type LearnedPair, learnPair, type Score } from '../../dictionaries/learning/learn-pair.ts';
import { describeTree, MAX_LEARNED_DEPTH } from '../../dictionaries/learning/tree.ts';
import { readBytes } from '../files.ts';
import { type MessageOptions, readMessageFile, withMessageOptions } from '../message-file.ts';
import { counted, number, printJson } from '../terminal.ts';
import { type WordListOptions, withWordListOptions } from '../word-list.ts';
import { wholeNumber } from './options.ts';

interface LearnOptions extends WordListOptions, MessageOptions {
  ordered?: boolean;
  depth: number;
  action?: RuleAction;
  category?: string;
  out?: string;
  json?: boolean;
}

/** Runs `read` on a file's bytes, and puts the file's name at the start of any error message. */
async function fromFile<Value>(file: string, read: (bytes: Buffer) => Promise<Value>): Promise<Value> {
  return read(await readBytes(file)).catch(foundIn(file));
}

async function readWords(list: string, { encoding, separator, format }: WordListOptions): Promise<string[]> {
  const isFile = existsSync(list) || /[/\\]|\.[a-z]{3,4}$/i.test(list);
  if (!isFile) return list.split(/[,，、;；]/).flatMap((word) => word.trim() || []);
  const { readDictionary } = await import('../../../shared/dictionary/readers/read.ts');
  return fromFile(list, async (bytes) => {
    const { dictionary, warnings } = await readDictionary(bytes, {
      name: 'words',
      fileName: list,
      encoding,
      separator,
      format,
    });
    for (const warning of warnings) console.error(`warning: ${list}: ${warning}`);
    const words = dictionary.rules.flatMap((rule) => {
      if (typeof rule === 'string') return [rule];
      return 'term' in rule ? [rule.term, ...(rule.aliases ?? [])] : [];
    });
    if (words.length === 0) throw new HushgateError('bad_request', 'there are no words in it');
    return words;
  });
}

async function readLabelled(file: string, options: LearnOptions) {
  // `--encoding` covers the messages too, unless they have their own.
  const messagesEncoding = options.messagesEncoding ?? options.encoding;
  const messages = await readMessageFile(file, { ...options, messagesEncoding }, { needs: ['label'] });
  return messages.map(({ text, label }) => ({ text, bad: label }));
}

function scoreLine(name: string, { precision, recall, f1 }: Score): string {
  const cells = [precision, recall, f1].map((share) => (share === null ? '-' : `${(100 * share).toFixed(1)}%`));
  return `  ${name.padEnd(34)}${cells.map((cell) => cell.padStart(10)).join('')}`;
}

function* describe({ learnedTree, messages, tree, fixed }: LearnedPair): Generator<string> {
  yield `Learned from ${counted(messages.training, 'message')}:`;
  yield* describeTree(learnedTree).map((line) => `  ${line}`);
  yield '';
  yield `${`On ${counted(messages.heldOut, 'held-out message')}:`.padEnd(36)} precision    recall        F1`;
  yield scoreLine('the tree', tree);
  yield scoreLine(`best fixed distance (within ${fixed.within})`, fixed);
  if (tree.f1 < fixed.f1) yield `The fixed distance does better here, so the rule has "within": ${fixed.within}.`;
  if (tree.f1 === fixed.f1) yield `The tree does no better here: "within": ${fixed.within} is the simpler rule.`;
  if (messages.withoutPair > 0) {
    const bad = number(messages.badWithoutPair);
    yield `Left out, since no pair can hit them: ${counted(messages.withoutPair, 'message')} (${bad} bad).`;
  }
  yield '';
}

export function learnPairCommand(): Command {
  const command = new Command('learn-pair')
    .description('learn from labelled messages how near two words must be to make a hit; needs no gateway')
    .argument('<first>', 'a word list, or words separated by commas')
    .argument('<second>', 'the other list')
    .argument('<messages>', 'JSON, JSON lines, CSV, TSV or xlsx, with a text and a label (1 or 0) for each message')
    .option('--ordered', "count only a first list's word before a second list's")
    .option('--depth <count>', 'most questions that the tree may ask', wholeNumber('--depth', 1, MAX_LEARNED_DEPTH), 3)
    .addOption(new Option('--action <action>', "the rule's action").choices(RULE_ACTIONS))
    .option('--category <name>', "the rule's category")
    .option('-o, --out <file>', 'write the rule as a dictionary, ready for dict push or check --dict')
    .option('--json', 'print the rule and its scores as JSON');

  return withMessageOptions(withWordListOptions(command)).action(
    async (first: string, second: string, file: string, options: LearnOptions) => {
      const { ordered, action, category, out } = options;
      const name = parse(out ?? 'pair').name;
      const pair: PairRule['pair'] = [await readWords(first, options), await readWords(second, options)];
      const draft = { pair, ordered, action, category, tree: true };
      parseDictionary({ name, rules: [draft] });
      const learned = learnPair(draft, await readLabelled(file, options), options.depth);
      if (out !== undefined) await writeFile(out, `${JSON.stringify({ name, rules: [learned.rule] }, null, 2)}\n`);

      if (options.json) return printJson(learned);
      for (const line of describe(learned)) console.log(line);
      console.log(out === undefined ? JSON.stringify(learned.rule) : `Wrote the rule to ${out}.`);
    },
  );
}
