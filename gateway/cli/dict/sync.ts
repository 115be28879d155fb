/** `dict sync`: keeps a dictionary equal to its sources. */
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Written } from '../../../shared/dictionary/api.ts';
import { exportDictionary } from '../../../shared/dictionary/export.ts';
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import type { Dictionary } from '../../../shared/filter/schema.ts';
import { duration } from '../../../shared/settings/setting.ts';
import type { Source } from '../../dictionaries/sources/source.ts';
import { type Api, openApi } from '../api.ts';
import { counted, printable, printJson, printWarnings, timeOf } from '../terminal.ts';
import { type WordListOptions, withWordListOptions } from '../word-list.ts';
import { pathOf, subcommand, type WriteOptions, withWaitOptions, writeRequest } from './options.ts';
import { reportWrite } from './output.ts';

interface SyncOptions extends WriteOptions, WordListOptions {
  every?: number;
  sourceTimeout?: number;
  allowEmpty?: boolean;
  force?: boolean;
}

const SOURCE_TIMEOUT_MS = 60_000;
const WRITE_ATTEMPTS = 3;
const HELP = `
Sources:
  words.csv                                        a file
  https://example.com/words.txt                    a URL
  redis://host:6379/0#KEY                          a set or a list
  'mysql://user:password@host/db#SELECT ...'       a query
  env:NAME                                         any of these, kept in a variable
  words.txt#encoding=gbk&separator=comma           options for one source alone`;

/**
 * Parses a duration, where a bare number means seconds. It must be under 24 days, because a longer timer fires at once.
 */
function time(flag: string): (text: string) => number {
  return (text) => {
    const ms = duration.read(/^\d+$/.test(text) ? `${text}s` : text);
    if (ms !== undefined && ms < 2 ** 31) return ms;
    throw new HushgateError(
      'bad_request',
      `${flag} must be a time such as 60s, 5m or 12h, not ${JSON.stringify(text)}`,
    );
  };
}

const hasCode = (error: unknown, code: string) => error instanceof HushgateError && error.code === code;

class Sync {
  readonly #api: Api;
  readonly #name: string;
  readonly #sources: Source[];
  readonly #options: SyncOptions;
  /** The digest of the sources and the dictionary's ETag, from the last time that the two were equal. */
  #agreed: { digest: string; etag: string } | undefined;

  constructor(api: Api, name: string, sources: Source[], options: SyncOptions) {
    this.#api = api;
    this.#name = name;
    this.#sources = sources;
    this.#options = options;
  }

  /** Syncs once. It prints nothing if neither the sources nor the dictionary have changed since the last round. */
  async round(): Promise<void> {
    const { dictionary, isWhole, warnings } = await this.#readSources();
    const hash = createHash('sha256').update(`${isWhole}`);
    for (const chunk of exportDictionary(dictionary, 'json').chunks) hash.update(chunk);
    const digest = hash.digest('hex');
    if (digest === this.#agreed?.digest && (await this.#etag()) === this.#agreed.etag) return;
    printWarnings(warnings);

    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#write(dictionary, isWhole, digest);
      } catch (error) {
        // Somebody edited it between our read and our write.
        if (!hasCode(error, 'precondition_failed') || attempt === WRITE_ATTEMPTS) throw error;
      }
    }
  }

  async #readSources() {
    const { mergeDictionaries } = await import('../../dictionaries/sources/merge.ts');
    const { allowEmpty, force } = this.#options;
    const parts = [];
    for (const { label, read } of this.#sources) {
      const wordList = await read();
      const { rules, allow = [] } = wordList.dictionary;
      // A lost key or a failed export looks just like a list that was emptied on purpose.
      if (rules.length + allow.length === 0 && !allowEmpty && !force) {
        throw new HushgateError('bad_request', `${label}: it is missing or empty; if that is right, use --allow-empty`);
      }
      parts.push({ label, ...wordList });
    }
    return {
      dictionary: mergeDictionaries(parts),
      isWhole: parts.some(({ isWhole }) => isWhole),
      warnings: parts.flatMap(({ label, warnings }) => warnings.map((warning) => `${label}: ${warning}`)),
    };
  }

  /** Returns the dictionary's ETag. An error is ignored, because the next request meets it again and reports it. */
  async #etag(): Promise<string | null | undefined> {
    const answer = await this.#api.fetch('HEAD', pathOf(this.#name)).catch(() => undefined);
    return answer?.headers.get('etag');
  }

  async #write(merged: Dictionary, isWhole: boolean, digest: string): Promise<void> {
    const { isSameDictionary } = await import('../../dictionaries/sources/merge.ts');
    const path = pathOf(this.#name);
    const answer = await this.#api.fetch('GET', path).catch((error) => {
      if (!hasCode(error, 'not_found')) throw error;
    });
    const current = (await answer?.json()) as Dictionary | undefined;
    const etag = answer?.headers.get('etag') ?? '';
    // Moderators add allow phrases, so those are kept unless a source has its own. A plain list changes no setting.
    const next = { ...(isWhole ? current?.allow && { allow: current.allow } : current), ...merged };

    if (current && isSameDictionary(current, next)) {
      this.#agreed = { digest, etag };
      const unchanged = { name: this.#name, revision: Number(etag.replace(/\D/g, '')), rules: current.rules.length };
      if (this.#options.json) printJson({ ...unchanged, unchanged: true });
      else
        console.log(`${this.#name}: revision ${unchanged.revision}, ${counted(unchanged.rules, 'rule')}, unchanged.`);
      return;
    }
    const written = await this.#api.json<Written>('PUT', path, {
      query: { ...writeRequest(this.#options).query, force: this.#options.force },
      headers: current ? { 'if-match': etag } : { 'if-none-match': '*' },
      json: next,
    });
    this.#agreed = { digest, etag: `"${written.revision}"` };
    reportWrite(written, this.#options);
  }
}

/** Runs until it is stopped. A stop at any moment is safe, since a push is one atomic write. */
async function repeat(sync: Sync, everyMs: number): Promise<never> {
  // The first process of a container ignores these signals unless it handles them.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(0));
  let failing = false;
  for (;;) {
    const due = performance.now() + everyMs;
    try {
      await sync.round();
      if (failing) console.error(`${timeOf(Date.now())} in sync again`);
      failing = false;
    } catch (error) {
      console.error(`${timeOf(Date.now())} ${printable(messageOf(error))}`);
      failing = true;
    }
    await sleep(Math.max(0, due - performance.now()));
  }
}

export function syncCommand(): Command {
  const description = 'merge files, URLs, Redis keys and MySQL queries into a dictionary, if that changes it';
  return withWordListOptions(withWaitOptions(subcommand('sync', description)))
    .argument('<name>', 'the dictionary')
    .argument('<sources...>', 'where its rules are')
    .option('--every <time>', 'keep running, and sync this often, such as 60s', time('--every'))
    .option('--source-timeout <time>', 'longest to wait for one source (default: 60s)', time('--source-timeout'))
    .option('--allow-empty', 'accept a source with no rules, as long as another has some')
    .option('--force', 'let sources with no rules empty the dictionary')
    .addHelpText('after', HELP)
    .action(async (name: string, written: string[], options: SyncOptions) => {
      pathOf(name);
      const { encoding, separator, format, every, sourceTimeout: timeoutMs = SOURCE_TIMEOUT_MS } = options;
      const { openSource } = await import('../../dictionaries/sources/source.ts');
      const sources = await Promise.all(
        written.map((each) => openSource(each, { name, encoding, separator, format, timeoutMs })),
      );
      const sync = new Sync(openApi(options), name, sources, options);
      await (every === undefined ? sync.round() : repeat(sync, every));
    });
}
