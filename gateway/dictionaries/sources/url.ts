// A source's URL may hold a password, so no message here repeats it.

import { refuse } from '../../../shared/dictionary/readers/fault.ts';

const ADVICE = 'in a password, write # as %23, / as %2F, ? as %3F and % as %25';

export function parseUrl(address: string): URL {
  return URL.canParse(address) ? new URL(address) : refuse(`the URL is not understood: ${ADVICE}`);
}

export function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    refuse(`the URL has a stray %: ${ADVICE}`);
  }
}

export const credentialsOf = (url: URL) => ({ user: unescaped(url.username), password: unescaped(url.password) });

/**
 * Returns the URL without its credentials and query. If an extra `@` makes it unclear where they end, only the scheme
 * is kept.
 */
export function publicPart(address: string): string {
  const [, scheme, place] = /^([\w+]+):\/\/(?:[^/?#]*@)?([^?#@]*)(?:[?#][^@]*)?$/s.exec(address) ?? [];
  return scheme ? `${scheme}://${place}` : `${address.slice(0, address.indexOf(':'))}://…`;
}
