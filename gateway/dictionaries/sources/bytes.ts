/** Reads a word list's bytes, within a size limit. */
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import { MAX_RULES } from '../../../shared/filter/schema.ts';

const MAX_SOURCE_BYTES = 256 * 1024 * 1024;

export function refuseIfTooLarge(size: number): void {
  if (size > MAX_SOURCE_BYTES) throw new HushgateError('too_large', 'it is over the limit of 256 MiB');
}

/** Returns a function that counts each value read from a database, and throws when a limit is passed. */
export function createLimitCheck(): (bytes: number) => void {
  let size = 0;
  let count = 0;
  return (bytes) => {
    size += bytes;
    refuseIfTooLarge(size);
    if (++count > MAX_RULES) throw new HushgateError('too_large', `it is over the limit of ${MAX_RULES} rules`);
  };
}

/** Reads a whole stream. The size limit also stops a stream that never ends. */
export async function collect(chunks: AsyncIterable<Uint8Array>, checkSize = refuseIfTooLarge): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkSize(size);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'you may not read it',
};

/** Says in plain words why a file could not be read. */
export function causeOf(error: NodeJS.ErrnoException): string {
  return CAUSES[error.code ?? ''] ?? messageOf(error);
}
