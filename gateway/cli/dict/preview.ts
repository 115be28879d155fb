import type { Command } from 'commander';
import type { Preview } from '../../../shared/dictionary/api.ts';
import { shellArguments, shellWord } from '../../../shared/dictionary/harm-warning.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { openApi } from '../api.ts';
import { readBytes } from '../files.ts';
import { type MessageOptions, readMessageFile, withMessageOptions } from '../message-file.ts';
import { counted, number, printable, printJson, printWarnings } from '../terminal.ts';
import {
  type DictOptions,
  type FileOptions,
  fileQuery,
  pathOf,
  subcommand,
  wholeNumber,
  withFileOptions,
} from './options.ts';
import { describeDifference } from './output.ts';

interface PreviewOptions extends DictOptions, FileOptions, MessageOptions {
  add?: string[];
  remove?: string[];
  allow?: string[];
  disallow?: string[];
  messages?: string;
  room?: string;
  limit: number;
}

const WORDS_SHOWN = 12;

/** `makeChange` is the command that makes the previewed change, if allow phrases can only be added after it. */
function* describe(preview: Preview, makeChange: string | undefined): Generator<string> {
  const { name, rules, revision, difference, messages, source, ordinaryWords, suggestedAllow } = preview;
  yield `${name} would have ${counted(rules, 'rule')}: ${describeDifference(difference)}`;
  yield `Compared with revision ${revision} on ${counted(messages, source === 'traffic' ? 'recent message' : 'message')}.`;
  if (messages === 0 && source === 'traffic') yield 'Give some with --messages FILE.';

  const effects = { 'Newly hit': preview.newlyHit, Released: preview.released, 'Hit differently': preview.altered };
  for (const [title, { count, examples }] of Object.entries(messages > 0 ? effects : {})) {
    yield '';
    yield `${title}: ${number(count)} (${((100 * count) / messages).toFixed(1)}%)`;
    for (const { text, before, after } of examples) {
      // Terms that hit both before and after are not the cause, unless it is their rule that changed.
      const all = [...new Set([...before.terms, ...after.terms])];
      const changed = all.filter((term) => before.terms.includes(term) !== after.terms.includes(term));
      const terms = (changed.length > 0 ? changed : all).join(', ');
      yield `  ${text}  [${before.action} -> ${after.action}: ${terms}]`;
    }
  }

  const ranked = preview.terms?.map(({ term, count }) => `${term} (${number(count)})`).join(', ');
  if (ranked) yield* ['', `Terms by the messages that they newly hit: ${ranked}`];

  yield '';
  yield `Ordinary words caught:${ordinaryWords.length > 0 ? '' : ' none'}`;
  const suggested = new Set(suggestedAllow);
  const toAllow = new Set<string>();
  for (const { term, count, words } of ordinaryWords) {
    const shown = words.slice(0, WORDS_SHOWN);
    for (const word of shown) if (suggested.has(word)) toAllow.add(word);
    yield `  ${term}: ${shown.join(', ')}${count > shown.length ? ` and ${number(count - shown.length)} more (see --json)` : ''}`;
  }
  if (toAllow.size === 0) return;
  yield 'To spare them, narrow the term or allow them:';
  const allow = `hushgate dict add ${name} --allow ${shellArguments([...toAllow])}`;
  yield `  ${makeChange ? `${makeChange} && ${allow}` : allow}`;
}

export function printPreview(preview: Preview, { json }: DictOptions, makeChange?: string): void {
  printWarnings(preview.warnings);
  if (json) printJson(preview);
  else for (const line of describe(preview, makeChange)) console.log(printable(line));
}

function pushCommandLine(
  name: string,
  file: string,
  { encoding, separator, format, keepSettings }: FileOptions,
): string {
  const options = Object.entries({ encoding, separator, format }).flatMap(([key, value]) =>
    value ? [`--${key}`, value] : [],
  );
  return [
    'hushgate dict push',
    ...[name, file, ...options].map(shellWord),
    ...(keepSettings ? ['--keep-settings'] : []),
  ].join(' ');
}

export function previewCommand(): Command {
  const command = subcommand('preview', 'show what a push or an edit would do, and change nothing');
  return withMessageOptions(withFileOptions(command))
    .argument('<name>', 'the dictionary')
    .argument('[file]', 'the word list that would be pushed; - for standard input')
    .option('--add <terms...>', 'in place of a file: terms that would be added')
    .option('--remove <terms...>', 'terms that would be removed')
    .option('--allow <phrases...>', 'phrases that would be allowed')
    .option('--disallow <phrases...>', 'allow phrases that would be removed')
    .option('--messages <file>', "messages as text, JSON, CSV or xlsx; by default, the gateway's recent traffic")
    .option('--room <name>', 'the room of messages that name none')
    .option('--limit <count>', 'most examples of each kind', wholeNumber('--limit', 0, 1000), 10)
    .action(async (name: string, file: string | undefined, options: PreviewOptions) => {
      const { add, remove, allow, disallow, room, limit } = options;
      if ((file === undefined) === [add, remove, allow, disallow].every((list) => list === undefined)) {
        throw new HushgateError('bad_request', 'give either a file, or --add, --remove, --allow or --disallow');
      }
      if (file === '-' && options.messages === '-') {
        throw new HushgateError('bad_request', 'the word list and the messages cannot both come from standard input');
      }
      const bytes = file === undefined ? undefined : await readBytes(file);
      const given =
        options.messages && (await readMessageFile(options.messages, options, { takes: ['room', 'roles'] }));
      const messages = given ? given.map((message) => ({ room, ...message })) : undefined;
      const preview = await openApi(options).json<Preview>('POST', `${pathOf(name)}/preview`, {
        query: { limit, ...(file !== undefined && fileQuery(file, options)) },
        ...(bytes && !messages
          ? { body: bytes, headers: { 'content-type': 'application/octet-stream' } }
          : { json: { file: bytes?.toString('base64'), add, remove, allow, disallow, messages } }),
      });
      printPreview(preview, options, file && pushCommandLine(name, file, options));
    });
}
