/** The options of every command that reads a file of chat messages. */
import { type Command, Option } from 'commander';
import { HushgateError } from '../../shared/errors.ts';
import { type Field, type NamedColumns, parseColumns } from '../message-files/fields.ts';
import type { MessageFile, MessageFileOptions } from '../message-files/read.ts';
import { TIME_FORMATS, type TimeFormat } from '../message-files/times.ts';
import { readBytes } from './files.ts';
import { printWarnings } from './terminal.ts';

export interface MessageOptions {
  messagesEncoding?: string | undefined;
  columns?: NamedColumns;
  timeFormat?: TimeFormat;
}

/** Adds the options that say how a file of messages is read. With `hasTimes`, they include the format of its times. */
export function withMessageOptions(command: Command, { hasTimes = false } = {}): Command {
  command
    .option('--messages-encoding <name>', 'the encoding of the messages, such as gbk; by default, detected')
    .option('--columns <pairs>', 'columns with unusual headers, or none, such as text=body,user=2', parseColumns);
  const times = new Option('--time-format <format>', 'the unit of times, or the order of dates; by default, detected');
  return hasTimes ? command.addOption(times.choices(TIME_FORMATS)) : command;
}

/** Reads the messages in a file, or in standard input for `-`, and prints the reader's warnings. */
export async function readMessageFile<Needed extends Field = never>(
  file: string,
  { messagesEncoding: encoding, columns, timeFormat }: MessageOptions,
  fields: Pick<MessageFileOptions<Needed>, 'needs' | 'takes'> = {},
): Promise<MessageFile<Needed>['messages']> {
  const [{ readMessages }, bytes] = await Promise.all([import('../message-files/read.ts'), readBytes(file)]);
  // The decoder is shared with word lists, so its advice names their option.
  const placed = (text: string) => `${file}: ${text.replaceAll('--encoding', '--messages-encoding')}`;
  try {
    const read = await readMessages(bytes, { ...fields, fileName: file, encoding, columns, timeFormat });
    printWarnings(read.warnings.map(placed));
    return read.messages;
  } catch (error) {
    throw error instanceof HushgateError ? new HushgateError(error.code, placed(error.message)) : error;
  }
}
