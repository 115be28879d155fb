import { useState } from 'preact/hooks';
import { type Query, withQuery } from '../state/route.ts';
import { request } from './request.ts';
import { type Resource, useLoaded } from './resource.ts';

/** A filtered page can be empty although more pages follow. At most this many are read in search of a row. */
const MAX_EMPTY_PAGES = 20;

export interface Pager {
  previous?: () => void;
  next?: () => void;
}

/** Loads one page at a time of a list that the API pages with `after` and `next`. */
export function usePages<T extends { next?: string | null }>(
  path: string,
  query: Query,
  rowsOf: (page: T) => unknown[],
  everyMs?: number,
): Resource<T> & { pager: Pager } {
  const list = withQuery(path, query);
  const [visited, setVisited] = useState({ list, cursors: [] as string[] });
  const cursors = visited.list === list ? visited.cursors : [];

  const load = async (signal: AbortSignal) => {
    for (let after = cursors.at(-1), tries = 1; ; tries++) {
      const page = await request<T>('GET', list, { query: { after }, signal });
      if (rowsOf(page).length > 0 || !page.next || tries === MAX_EMPTY_PAGES) return page;
      after = page.next;
    }
  };
  const resource = useLoaded(withQuery(list, { after: cursors.at(-1) }), load, everyMs);
  const next = resource.data?.next;
  const turnTo = (to: string[]) => () => {
    setVisited({ list, cursors: to });
    window.scrollTo(0, 0);
  };
  const pager = {
    previous: cursors.length > 0 ? turnTo(cursors.slice(0, -1)) : undefined,
    next: next ? turnTo([...cursors, next]) : undefined,
  };
  return { ...resource, pager };
}
