import { createReadStream } from 'node:fs';
import { HushgateError, messageOf } from '../../errors.ts';
import { type Reading, type ReadOptions, readDictionary } from '../readers/read.ts';

export const MAX_SOURCE_BYTES = 256 * 1024 * 1024;

export function refuseIfTooLarge(size: number): void {
  if (size > MAX_SOURCE_BYTES) throw new HushgateError('too_large', 'it is over the limit of 256 MiB');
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

export async function readFileSource(path: string, options: ReadOptions): Promise<Reading> {
  const bytes = await collect(createReadStream(path, { highWaterMark: 1 << 20 })).catch((error) => {
    throw error instanceof HushgateError
      ? error
      : new HushgateError('bad_request', CAUSES[error.code] ?? messageOf(error));
  });
  return readDictionary(bytes, { ...options, fileName: path });
}
