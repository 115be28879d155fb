/**
 * A gateway's copy of its dictionaries, in `dictionaries/` of its data folder:
 *
 *   head      a line: the head that it runs
 *   ID.blob   each blob that the head names, a part a line; its name is its checksum
 *   tables    a line: the states that were compiled; then the serialized tables
 *
 * A line is `DIGEST JSON`, and its JSON has a `format`. The tables only save time: if they are damaged, stale or of
 * another version, they are compiled again from the blobs, with or without Redis.
 */
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { blobsOf, digestOf, type Head } from '../../shared/dictionary/store/layout.ts';
import { packageFile } from '../../shared/package-file.ts';
import type { BaseTables } from './build.ts';
import { readShared } from './read-shared.ts';
import { deserialize, serialize } from './serialize.ts';

const FORMAT = 1;
/** Tables hold folded terms, and folding may differ with the release and with Node's Unicode. */
const COMPILER = `${JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version}/${process.versions.unicode}`;
const NEWLINE = 0x0a;
/** The tables are used in place after they are read, so they must start at a multiple of this many bytes. */
const ALIGNMENT = 16;

function lineOf(fields: object): string {
  const json = JSON.stringify({ format: FORMAT, ...fields });
  const line = `${digestOf([json])} ${json}`;
  return `${line}${' '.repeat(ALIGNMENT - 1 - (Buffer.byteLength(line) % ALIGNMENT))}\n`;
}

function parseLine<Fields>(line: string): Fields {
  const json = line.slice(line.indexOf(' ')).trim();
  if (!line.startsWith(`${digestOf([json])} `)) throw new Error('the checksum does not match');
  const { format, ...fields } = JSON.parse(json);
  if (format !== FORMAT) throw new Error(`it is in format ${format}, and this release reads format ${FORMAT}`);
  return fields;
}

/** Reads and writes the cache. Its methods block, so it must run on a worker thread. */
export class Cache {
  readonly #folder: string;

  constructor(dataDir: string) {
    this.#folder = join(dataDir, 'dictionaries');
  }

  /** Returns the cached head, or `undefined` if there is none. It throws if the file is damaged. */
  readHead(): Head | undefined {
    const path = join(this.#folder, 'head');
    return existsSync(path) ? parseLine<Head>(readFileSync(path, 'utf8')) : undefined;
  }

  /** Returns the cached tables. It throws if they are missing or damaged. */
  async readBase(): Promise<BaseTables> {
    const bytes = await readShared(join(this.#folder, 'tables'));
    const end = bytes.indexOf(NEWLINE) + 1;
    const { states, compiler } = parseLine<{ states: string[]; compiler: string }>(bytes.toString('utf8', 0, end));
    if (compiler !== COMPILER) throw new Error(`the tables were compiled by ${compiler}, and this is ${COMPILER}`);
    return { states, compiled: deserialize(bytes.subarray(end)) };
  }

  hasBlob(id: string): boolean {
    return existsSync(join(this.#folder, `${id}.blob`));
  }

  /** Returns a blob's parts, or `undefined` if it is missing or damaged. */
  readBlob(id: string): string[] | undefined {
    try {
      const bytes = readFileSync(join(this.#folder, `${id}.blob`));
      const parts: string[] = [];
      for (let at = 0, end = bytes.indexOf(NEWLINE); end >= 0; at = end + 1, end = bytes.indexOf(NEWLINE, at)) {
        parts.push(bytes.toString('utf8', at, end));
      }
      return digestOf(parts) === id ? parts : undefined;
    } catch {
      return undefined;
    }
  }

  writeBlob(id: string, parts: string[]): void {
    this.#write(
      `${id}.blob`,
      parts.map((part) => `${part}\n`),
    );
  }

  /**
   * Writes the new blobs first and removes the old ones last, so that an interruption always leaves a complete
   * revision.
   */
  async save(head: Head, base: BaseTables | undefined, read: ReadBlob, { verify }: { verify: boolean }): Promise<void> {
    mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    const files = new Set(readdirSync(this.#folder));
    for (const id of new Set(head.versions.flatMap(blobsOf))) {
      const isThere = files.delete(`${id}.blob`) && (!verify || this.readBlob(id) !== undefined);
      if (!isThere) this.writeBlob(id, await read(id));
    }
    this.#write('head', [lineOf(head)]);
    for (const file of files)
      if (file !== 'head' && file !== 'tables') rmSync(join(this.#folder, file), { force: true, recursive: true });
    if (base) this.#write('tables', [lineOf({ states: base.states, compiler: COMPILER }), serialize(base.compiled)]);
  }

  #write(name: string, pieces: (string | Uint8Array)[]): void {
    mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    const draft = join(this.#folder, `${name}.${threadId}.new`);
    const file = openSync(draft, 'w', 0o600);
    try {
      for (const piece of pieces) writeFileSync(file, piece);
      fsyncSync(file);
      renameSync(draft, join(this.#folder, name));
    } finally {
      closeSync(file);
      rmSync(draft, { force: true });
    }
  }
}
