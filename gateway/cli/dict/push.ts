import type { Command } from 'commander';
import type { Written } from '../../../shared/dictionary/api.ts';
import { HARM_WARNING } from '../../../shared/dictionary/harm-warning.ts';
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import { openApi } from '../api.ts';
import { canAsk, confirm } from '../confirm.ts';
import { readBytes } from '../files.ts';
import { printWarnings } from '../terminal.ts';
import {
  type FileOptions,
  fileQuery,
  pathOf,
  type WriteOptions,
  withFileOptions,
  writeCommand,
  writeRequest,
} from './options.ts';
import { reportWrite } from './output.ts';
import { PushProgress } from './progress.ts';

interface PushOptions extends WriteOptions, FileOptions {
  force?: boolean;
  yes?: boolean;
}

/** A smaller file goes live so quickly that nobody could read a progress bar. */
const PROGRESS_FROM_BYTES = 2 ** 20;

async function push(name: string, file: string, options: PushOptions): Promise<Written> {
  const [path, api, bytes] = [pathOf(name), openApi(options), await readBytes(file)];
  const { query, headers } = writeRequest(options);
  const send = (ifHarmless?: true) => {
    const progress = bytes.length >= PROGRESS_FROM_BYTES ? new PushProgress(api) : undefined;
    const pushed = api.json<Written>('PUT', path, {
      query: { ...query, ...fileQuery(file, options), force: options.force, ifHarmless },
      headers: { ...headers, 'content-type': 'application/octet-stream', 'content-length': `${bytes.length}` },
      body: progress?.send(bytes) ?? bytes,
    });
    return pushed.finally(() => progress?.finish());
  };
  if (options.yes || file === '-' || !canAsk()) return send();

  try {
    return await send(true);
  } catch (error) {
    // A gateway of version 0.1.0 does not know the parameter, and does not try lists.
    if (messageOf(error).includes('"ifHarmless"')) return send();
    if (!messageOf(error).startsWith(HARM_WARNING)) throw error;
    printWarnings([messageOf(error)]);
  }
  if (!(await confirm('Push it anyway?'))) throw new HushgateError('bad_request', 'nothing was pushed');
  const written = await send();
  return { ...written, warnings: written.warnings.filter((warning) => !warning.startsWith(HARM_WARNING)) };
}

export function pushCommand(): Command {
  return withFileOptions(writeCommand('push', 'replace a dictionary with a word list, or create it'))
    .argument('<file>', 'text, CSV, xlsx, JSON, YAML or another word list; - for standard input')
    .option('--force', 'let a file with no rules empty the dictionary')
    .option('-y, --yes', 'do not ask on a terminal before pushing a list that hits ordinary chat')
    .action(async (name: string, file: string, options: PushOptions) => {
      reportWrite(await push(name, file, options), options);
    });
}
