/** Reads the files that are named on the command line, where `-` means standard input. */
import { createReadStream } from 'node:fs';
import { HushgateError } from '../../shared/errors.ts';
import { causeOf, collect } from '../dictionaries/sources/bytes.ts';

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
