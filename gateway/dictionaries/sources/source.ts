// Opens the sources of `dict sync`. Only the command loads this file, so a gateway fetches no URL and holds no database
// password.

import { excerpt, refuse } from '../../../shared/dictionary/readers/fault.ts';
import { checkReadOptions, type ReadOptions, type WordList } from '../../../shared/dictionary/readers/read.ts';
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import { readFileSource } from './file.ts';
import { publicPart } from './url.ts';

export interface Source {
  /** The source's name in error messages. It never contains a password. */
  label: string;
  read(): Promise<WordList>;
}

export interface SourceOptions extends ReadOptions {
  timeoutMs: number;
}

/** Reads a source. The signal aborts on a timeout and after the read, and the reader must then close what it opened. */
type Reader = (signal: AbortSignal) => Promise<WordList>;

const SCHEME = /^([a-z][\w+]+):\/\//i;
const OWN_OPTIONS = /#((?:encoding|separator|format)=[^#]*)$/;

/** Splits off the options that apply to one source only, as in `list.txt#encoding=gbk&separator=comma`. */
function splitOptions(written: string, shared: ReadOptions): [string, ReadOptions] {
  const options = { ...shared };
  const found = OWN_OPTIONS.exec(written);
  for (const pair of found?.[1].split('&') ?? []) {
    const [name, value] = pair.split('=');
    if (name !== 'encoding' && name !== 'separator' && name !== 'format')
      refuse(`${excerpt(name)} is unknown: use encoding, separator or format`);
    options[name] = value;
  }
  checkReadOptions(options);
  return [written.slice(0, found?.index), options];
}

async function openReader(written: string, shared: ReadOptions): Promise<Reader> {
  const [address, options] = splitOptions(written, shared);
  const scheme = SCHEME.exec(address)?.[1].toLowerCase();
  if (!scheme) return () => readFileSource(address, options);
  if (scheme === 'http' || scheme === 'https') return (await import('./http.ts')).httpSource(address, options);

  // What follows the first `#` is taken as typed, so that a query needs no escapes.
  const [url, ...rest] = address.split('#');
  const selector = rest.join('#');
  if (/^(redis|unix$)/.test(scheme)) return (await import('./redis.ts')).redisSource(url, selector, options);
  if (/^(mysql|mariadb)$/.test(scheme)) return (await import('./mysql.ts')).mysqlSource(url, selector, options);
  refuse('this kind of source is unknown: use a path, or an http, https, redis or mysql URL');
}

async function readInTime(read: Reader, timeoutMs: number): Promise<WordList> {
  const over = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const cause = `it took over ${timeoutMs / 1000} s; allow more with --source-timeout`;
    timer = setTimeout(() => reject(new HushgateError('unavailable', cause)), timeoutMs);
  });
  try {
    return await Promise.race([read(over.signal), late]);
  } finally {
    clearTimeout(timer);
    over.abort();
  }
}

/** Checks a source's syntax without reading it. `env:NAME` means the source that is written in that variable. */
export async function openSource(argument: string, { timeoutMs, ...options }: SourceOptions): Promise<Source> {
  const label = SCHEME.test(argument) ? publicPart(argument) : argument.replace(OWN_OPTIONS, '');
  const throwWithLabel = (error: unknown): never => {
    const code = error instanceof HushgateError ? error.code : 'unavailable';
    const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    throw new HushgateError(code, `${label}: ${cause}`);
  };

  const variable = /^env:(\w+)$/.exec(argument)?.[1];
  const written = variable ? process.env[variable] : argument;
  const read = await openReader(written || refuse('the variable is not set', label), options).catch(throwWithLabel);
  return { label, read: () => readInTime(read, timeoutMs).catch(throwWithLabel) };
}
