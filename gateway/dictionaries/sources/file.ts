import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { type ReadOptions, readDictionary, type WordList } from '../../../shared/dictionary/readers/read.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { causeOf, collect, refuseIfTooLarge } from './bytes.ts';

async function readWhole(path: string): Promise<Buffer> {
  const found = await stat(path);
  refuseIfTooLarge(found.size);
  return found.isFile() ? readFile(path) : collect(createReadStream(path));
}

export async function readFileSource(path: string, options: ReadOptions): Promise<WordList> {
  const bytes = await readWhole(path).catch((error) => {
    throw error instanceof HushgateError ? error : new HushgateError('bad_request', causeOf(error));
  });
  return readDictionary(bytes, { ...options, fileName: path });
}
