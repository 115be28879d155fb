/**
 * The two ways to recover when Redis has lost changes that gateways run. The revision number never goes down in either.
 */

import { changedFields } from '../../conduct/policy.ts';
import { HushgateError } from '../../errors.ts';
import type { ReadBlob } from './blobs.ts';
import { writeOf } from './change.ts';
import type { Plan, Write } from './commit.ts';
import { revisionIdOf } from './fleet.ts';
import { blobsOf, contentOf, type Head, isAhead, stateOf, versionIn } from './layout.ts';
import { differenceBetween } from './replace.ts';
import { newStamp, type Store } from './store.ts';

/** Plans to put a gateway's policy and restrictions in the place of those in Redis. */
function policyRecovery(head: Head, own: Head, revision: number, by: string): Pick<Plan, 'policy' | 'restrictions'> {
  const [stored, policy] = [head.policy?.policy ?? null, own.policy?.policy ?? null];
  const restrictions = own.restrictions;
  if (JSON.stringify(stored) === JSON.stringify(policy)) return { restrictions };
  const changed = changedFields(stored, policy);
  return { restrictions, policy: { revision, kind: 'recovery', by, at: Date.now(), policy, changed } };
}

/** Completes a recovery that a gateway of version 0.1.0 made. That version writes back the dictionaries alone. */
export function recoverPolicy(store: Store, own: Head, by: string): Promise<number> {
  return store.commit(async (head) =>
    head.policy ? undefined : { revisionId: head, writes: [], ...policyRecovery(head, own, head.revision, by) },
  );
}

/** Writes a gateway's dictionaries and policy back to Redis. What they replace stays in the history. */
export async function recoverFromGateway(store: Store, own: Head, read: ReadBlob, by: string): Promise<number> {
  const newer = (await store.fleet.live()).find(({ revision }) => (revision ?? 0) > own.revision);
  if (newer) {
    throw new HushgateError(
      'conflict',
      `gateway ${newer.id} runs newer dictionaries (revision ${newer.revision}) than this one; ` +
        `run "hushgate dict recover" against it, ${newer.url}`,
    );
  }
  for (const id of own.versions.map(contentOf).flatMap(blobsOf)) await store.blobs.put(await read(id));

  return store.commit(async (head) => {
    if (!isAhead(own, head)) return undefined;
    const revisionId = own.revision > head.revision ? own : { revision: head.revision + 1, stamp: newStamp() };
    const writes: Write[] = [];
    for (const name of new Set([...own.versions, ...head.versions].map(({ name }) => name))) {
      const [stored, wanted] = [versionIn(head, name), versionIn(own, name)];
      if (stored && wanted && stateOf(stored) === stateOf(wanted)) continue;
      const content = wanted && contentOf(wanted);
      const difference = await differenceBetween(store, stored, content);
      writes.push(writeOf(name, { kind: 'recovery', content, difference }, revisionId.revision, by));
    }
    return { revisionId, writes, ...policyRecovery(head, own, revisionId.revision, by), isRecovery: true };
  });
}

/** Gives the dictionaries in Redis a higher revision than any gateway has, so that the gateways switch to them. */
export function recoverFromRedis(store: Store, own: Head | undefined): Promise<number> {
  return store.commit(async (head) => {
    const revisionIds = [...(await store.fleet.live()).map(revisionIdOf), ...(own ? [own] : [])];
    const ahead = revisionIds.filter((revisionId) => revisionId.revision > 0 && isAhead(revisionId, head));
    if (ahead.length === 0) return undefined;
    const revision = Math.max(...ahead.map((revisionId) => revisionId.revision)) + 1;
    return { revisionId: { revision, stamp: newStamp() }, writes: [], isRecovery: true };
  });
}
