import type { PushQuery } from '../../shared/dictionary/api.ts';
import { readDictionary, type WordList } from '../../shared/dictionary/readers/read.ts';

/** A request's body, in pages that move to a thread without being copied. */
export interface Upload extends Pick<PushQuery, 'fileName' | 'encoding' | 'separator' | 'format'> {
  pages: Uint8Array<ArrayBuffer>[];
  contentType: string | undefined;
}

export function readUpload(
  name: string,
  { pages, fileName, contentType, encoding, separator, format }: Upload,
): Promise<WordList> {
  return readDictionary(Buffer.concat(pages.splice(0)), { name, fileName, contentType, encoding, separator, format });
}
