import type { QueueSummary } from '../../../shared/queue/api.ts';
import type { Route } from '../state/route.ts';

/** What the shell gives a page. `path` is what follows the page's own name. */
export interface PageProps extends Route {
  title: string;
  isOps: boolean;
  queue: QueueSummary | undefined;
}
