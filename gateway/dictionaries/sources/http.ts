import { refuse } from '../../../shared/dictionary/readers/fault.ts';
import { type ReadOptions, readDictionary, type WordList } from '../../../shared/dictionary/readers/read.ts';
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import { collect, refuseIfTooLarge } from './bytes.ts';
import { credentialsOf, parseUrl } from './url.ts';

/** Returns the function that fetches a list. It remembers the last one, so that an unchanged list costs a 304. */
export function httpSource(address: string, options: ReadOptions): (signal: AbortSignal) => Promise<WordList> {
  const url = parseUrl(address);
  const { user, password } = credentialsOf(url);
  const headers = new Headers({ 'user-agent': 'hushgate' });
  // `fetch` refuses credentials in a URL, and drops this header when it is redirected to another origin.
  if (user || password) headers.set('authorization', `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`);
  url.username = '';
  url.password = '';
  let last: WordList | undefined;

  async function download(signal: AbortSignal): Promise<WordList> {
    const response = await fetch(url, { headers, signal });
    if (response.status === 304 && last) return last;
    if (response.status !== 200 || !response.body) {
      throw new HushgateError('unavailable', `the server answered ${response.status} ${response.statusText}`.trim());
    }
    if (url.protocol === 'https:' && !response.url.startsWith('https:')) refuse('it redirects to plain HTTP');
    refuseIfTooLarge(Number(response.headers.get('content-length')));
    const fileName = new URL(response.url).pathname;
    const contentType = response.headers.get('content-type') ?? undefined;
    last = await readDictionary(await collect(response.body), { ...options, fileName, contentType });

    const etag = response.headers.get('etag');
    if (etag) headers.set('if-none-match', etag);
    else headers.delete('if-none-match');
    return last;
  }

  return (signal) =>
    download(signal).catch((error) => {
      // The message from `fetch` is only "fetch failed" or "terminated", so its cause is shown instead.
      throw error instanceof TypeError && error.cause
        ? new HushgateError('unavailable', `the download failed (${messageOf(error.cause) || 'no connection'})`)
        : error;
    });
}
