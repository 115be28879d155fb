/**
 * The address of a page is in the URL's fragment, as in `#/review/waiting?room=lobby`, so the gateway serves one file
 * for all pages and never logs a filter. Router libraries such as wouter move the query out of the fragment, which
 * would break saved links.
 */
import { signal } from '@preact/signals';
import { pathSegmentOf } from '../../../shared/names.ts';

export type Query = Record<string, string | number | boolean | undefined>;

export interface Route {
  path: string[];
  query: Record<string, string | undefined>;
}

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, `${value}`])).toString();
  return search ? `${path}${path.includes('?') ? '&' : '?'}${search}` : path;
}

/**
 * Encodes a name as one segment of an API path. Half a surrogate pair is replaced first, because it would make
 * `encodeURIComponent` throw.
 */
export const pathSegment = (name: string): string => pathSegmentOf(name.toWellFormed());

export const linkTo = (path: string[], query?: Query): string =>
  withQuery(`#/${path.map((name) => encodeURIComponent(name.toWellFormed())).join('/')}`, query);

export function readRoute(): Route {
  const [, path = '', search] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const query = Object.fromEntries(new URLSearchParams(search));
  try {
    return { path: path.split('/').filter(Boolean).map(decodeURIComponent), query };
  } catch {
    return { path: [path], query };
  }
}

export const route = signal(readRoute());

export function go(link: string): void {
  location.hash = link;
}

/** Opens a link in place of the current address, so that the Back button does not return here. */
export function redirect(link: string): void {
  history.replaceState(null, '', link);
  route.value = readRoute();
}
