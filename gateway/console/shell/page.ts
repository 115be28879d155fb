import type { Route } from '../state/route.ts';

/** The shell passes these to every page. `path` holds the parts of the address after the name of the page. */
export interface PageProps extends Route {
  title: string;
  isOps: boolean;
}
