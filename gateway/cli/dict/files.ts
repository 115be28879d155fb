/** Reads the files that are named on the command line, where `-` means standard input. */
import { createReadStream } from 'node:fs';
import { HushgateError } from '../../../shared/errors.ts';
import { causeOf, collect } from '../../dictionaries/sources/bytes.ts';

const MAX_FILE_BYTES = 2 ** 30;

function checkSize(size: number): void {
  if (size > MAX_FILE_BYTES) throw new Error('it is over 1 GiB, which no gateway takes');
}

export function readBytes(file: string): Promise<Buffer> {
  const stream = file === '-' ? process.stdin : createReadStream(file, { highWaterMark: 2 ** 20 });
  return collect(stream, checkSize).catch((error) => {
    throw new HushgateError('bad_request', `${file}: ${causeOf(error)}`);
  });
}

/** Returns the lines of a file that are not blank. */
export async function readLines(file: string): Promise<string[]> {
  const [{ decode }, { Warnings }] = await Promise.all([
    import('../../../shared/dictionary/readers/encoding/decode.ts'),
    import('../../../shared/dictionary/readers/fault.ts'),
  ]);
  const text = decode(await readBytes(file), {}, new Warnings());
  return text.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
}
