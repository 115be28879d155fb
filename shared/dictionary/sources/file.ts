import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { HushgateError, messageOf } from '../../errors.ts';
import { type Reading, type ReadOptions, readDictionary } from '../readers/read.ts';
import { MAX_RULES } from '../schema.ts';

const MAX_SOURCE_BYTES = 256 * 1024 * 1024;

export function refuseIfTooLarge(size: number): void {
  if (size > MAX_SOURCE_BYTES) throw new HushgateError('too_large', 'it is over the limit of 256 MiB');
}

/** Returns the function that counts each value of a database against the limits. */
export function createBudget(): (bytes: number) => void {
  let size = 0;
  let count = 0;
  return (bytes) => {
    size += bytes;
    refuseIfTooLarge(size);
    if (++count > MAX_RULES) throw new HushgateError('too_large', `it is over the limit of ${MAX_RULES} rules`);
  };
}

/** All of a stream, which need not know its length or ever end. */
export async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    refuseIfTooLarge(size);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'you may not read it',
};

async function readWhole(path: string): Promise<Buffer> {
  const found = await stat(path);
  refuseIfTooLarge(found.size);
  return found.isFile() ? readFile(path) : collect(createReadStream(path));
}

export async function readFileSource(path: string, options: ReadOptions): Promise<Reading> {
  const bytes = await readWhole(path).catch((error) => {
    throw error instanceof HushgateError
      ? error
      : new HushgateError('bad_request', CAUSES[error.code] ?? messageOf(error));
  });
  return readDictionary(bytes, { ...options, fileName: path });
}
