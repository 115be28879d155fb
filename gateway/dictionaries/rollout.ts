import { setTimeout as sleep } from 'node:timers/promises';
import type { GatewayStatus, Rollout } from '../../shared/dictionary/api.ts';
import { statusOf } from '../../shared/dictionary/store/fleet.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';

const MAX_PAUSE_MS = 100;

/**
 * Waits until every live gateway runs a revision, or the time is up. The change is stored by now, so an outage is not
 * an error here: the answer then names the gateways as they were last seen.
 */
export async function awaitRollout(
  store: Store,
  revision: number,
  { self, timeoutMs, signal }: { self: () => GatewayStatus; timeoutMs: number; signal: AbortSignal },
): Promise<Rollout> {
  const start = performance.now();
  const runsIt = (gateway: GatewayStatus) => gateway.state !== 'ahead' && (gateway.revision ?? 0) >= revision;
  const lastSeen = new Map<string, GatewayStatus>();
  let others: GatewayStatus[] = [];

  for (;;) {
    const own = self();
    let isFresh = true;
    try {
      const seenGateways = (await store.fleet.live()).filter(({ id }) => id !== own.id);
      const stored = await store.revisionId();
      others = seenGateways.map((seen) => statusOf(seen, stored));
    } catch {
      isFresh = false;
    }
    for (const gateway of others) lastSeen.set(gateway.id, gateway);

    const gateways = [own, ...others];
    const lagging = gateways.filter((gateway) => !runsIt(gateway));
    const live = isFresh && lagging.length === 0;
    const elapsedMs = performance.now() - start;
    if (live || elapsedMs >= timeoutMs || signal.aborted) {
      const silent = [...lastSeen.values()].filter((gateway) => !others.includes(gateway) && !runsIt(gateway));
      return { live, gateways: gateways.length - lagging.length, lagging, silent };
    }
    await sleep(Math.min(1 + elapsedMs / 20, MAX_PAUSE_MS));
  }
}
