/** Creates and connects a gateway's policy parts: the checks that it runs, and the routes. */
import type { Head } from '../../shared/dictionary/store/layout.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { RedisAddress } from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { Dictionaries } from '../dictionaries/dictionaries.ts';
import type { HttpApp } from '../http/app.ts';
import { filterOptionsOf } from '../moderation/filter-options.ts';
import { casesForPassed } from '../moderation/steps/conduct.ts';
import type { Subscriber } from '../redis/subscriber.ts';
import type { CaseRequest } from '../review/journal/case-request.ts';
import type { ReviewPolicy } from '../review/review-policy.ts';
import { LivePolicy } from './live.ts';
import { Previewer } from './preview.ts';
import { roomRoutes } from './room-routes.ts';
import { policyRoutes } from './routes.ts';

interface PolicyParts {
  config: Config;
  log: Log;
  address: RedisAddress;
  subscriber: Subscriber;
  gatewayId: string;
  pool: Pool;
  review: { openCases(requests: CaseRequest[]): void; setPolicy(policy: ReviewPolicy | undefined): void };
}

export function startPolicy(parts: PolicyParts) {
  const { config, log, address, pool, review } = parts;
  const live = new LivePolicy({
    ...parts,
    db: address.db,
    mask: filterOptionsOf(config).mask,
    maxSenders: config.maxSenders,
    onRaid(passed, conduct) {
      const requests = casesForPassed(passed, conduct);
      try {
        if (requests.length > 0) review.openCases(requests);
      } catch (error) {
        // These messages have their verdicts already, so they cannot be refused.
        log.warn({ cause: messageOf(error) }, 'Could not open cases for the first messages of a raid');
      }
    },
  });

  return {
    live,
    /** Call it with each head of the store that this gateway runs. */
    follow(head: Head): void {
      live.follow(head);
      review.setPolicy(live.resolved);
    },
    routes(app: HttpApp, { store, service, traffic }: Dictionaries): void {
      policyRoutes(app, { store, service, log, previewer: new Previewer(pool, traffic) });
      roomRoutes(app, { store, service, log });
    },
    stop: async () => live.stop(),
  };
}
