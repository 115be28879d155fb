/** Pages live in the fragment, as in `#/review/waiting?room=lobby`, so the gateway serves one file for all of them. */
import { Atom } from './atom.ts';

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

/** A name as one step of a path. Half a surrogate pair would make `encodeURIComponent` throw. */
export const step = (name: string): string => encodeURIComponent(name.toWellFormed());

export const linkTo = (path: string[], query?: Query): string => withQuery(`#/${path.map(step).join('/')}`, query);

export function readRoute(): Route {
  const [, path = '', search] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const query = Object.fromEntries(new URLSearchParams(search));
  try {
    return { path: path.split('/').filter(Boolean).map(decodeURIComponent), query };
  } catch {
    return { path: [path], query };
  }
}

export const route = new Atom(readRoute());

export function go(link: string): void {
  location.hash = link;
}

/** Like `go`, but the Back button will not return here. */
export function redirect(link: string): void {
  history.replaceState(null, '', link);
  route.value = readRoute();
}
