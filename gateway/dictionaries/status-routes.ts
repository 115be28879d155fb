import { type GatewayStatus, type Status, statusSchema } from '../../shared/dictionary/api.ts';
import { builtinsIn } from '../../shared/dictionary/editions.ts';
import { statusOf } from '../../shared/dictionary/store/fleet.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import type { HttpApp } from '../http/app.ts';
import type { DictionaryService } from './service.ts';

export type QueueFigures = NonNullable<Status['queue']>;

interface StatusParts {
  service: DictionaryService;
  store: Store;
  queue(): Promise<QueueFigures>;
}

function warningsAbout({ id, state, revision, error, warnings = [] }: GatewayStatus): string[] {
  const lost = `Redis has lost changes that gateway ${id} runs (revision ${revision}); run "hushgate dict recover"`;
  // The gateway's error is among its warnings too, once it has lasted.
  const faults = error && !warnings.some((warning) => warning.includes(error)) ? [error, ...warnings] : warnings;
  return [...(state === 'ahead' ? [lost] : []), ...faults.map((fault) => `gateway ${id}: ${fault}`)];
}

async function fleetOf({ service, store }: StatusParts): Promise<Omit<Status, 'queue'>> {
  try {
    const seenGateways = await store.fleet.live();
    const stored = await store.head();
    const own = service.self(stored);
    const gateways = seenGateways.map((seen) => statusOf(seen, stored));
    // This gateway's stored heartbeat can be a second old, and is missing for that long after Redis restarts.
    const index = gateways.findIndex(({ id }) => id === own.id);
    if (index < 0) gateways.push(own);
    else if (gateways[index].revision === own.revision) gateways[index] = own;
    const upgradable = builtinsIn(stored).flatMap(({ name, state }) => (state === 'upgradable' ? name : []));
    return { revision: stored.revision, gateways, upgradable, warnings: gateways.flatMap(warningsAbout) };
  } catch {
    const own = service.self({});
    const outage = 'Redis is out of reach: this gateway runs its last good dictionaries, and cannot see the others';
    return { revision: null, gateways: [own], warnings: [outage, ...warningsAbout(own)] };
  }
}

export function statusRoutes(app: HttpApp, parts: StatusParts): void {
  app.get(
    '/v1/status',
    {
      config: { role: 'ops' },
      schema: {
        summary: 'Every live gateway with its revision, and the depth of the review queue',
        tags: ['monitoring'],
        response: { 200: statusSchema },
      },
    },
    async () => {
      const [fleet, queue] = await Promise.all([fleetOf(parts), parts.queue().catch(() => null)]);
      return { ...fleet, queue };
    },
  );
}
