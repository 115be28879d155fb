/** The two ways out when Redis has lost changes that gateways run. Either way, the revision only grows. */
import { HushgateError } from '../../errors.ts';
import type { ReadBlob } from './blobs.ts';
import { writeOf } from './change.ts';
import type { Write } from './commit.ts';
import { markOf } from './fleet.ts';
import { blobsOf, contentOf, type Head, isAhead, stateOf, versionIn } from './layout.ts';
import { differenceBetween } from './replace.ts';
import { newStamp, type Store } from './store.ts';

/** Writes a gateway's dictionaries back to Redis. What they replace stays in the history. */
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
    const mark = own.revision > head.revision ? own : { revision: head.revision + 1, stamp: newStamp() };
    const writes: Write[] = [];
    for (const name of new Set([...own.versions, ...head.versions].map(({ name }) => name))) {
      const [stored, wanted] = [versionIn(head, name), versionIn(own, name)];
      if (stored && wanted && stateOf(stored) === stateOf(wanted)) continue;
      const content = wanted && contentOf(wanted);
      const difference = await differenceBetween(store, stored, content);
      writes.push(writeOf(name, { kind: 'recovery', content, difference }, mark.revision, by));
    }
    return { mark, writes, isRecovery: true };
  });
}

/** Gives what Redis holds a revision above every gateway's, so that they take it. */
export function recoverFromRedis(store: Store, own: Head | undefined): Promise<number> {
  return store.commit(async (head) => {
    const marks = [...(await store.fleet.live()).map(markOf), ...(own ? [own] : [])];
    const ahead = marks.filter((mark) => mark.revision > 0 && isAhead(mark, head));
    if (ahead.length === 0) return undefined;
    const revision = Math.max(...ahead.map((mark) => mark.revision)) + 1;
    return { mark: { revision, stamp: newStamp() }, writes: [], isRecovery: true };
  });
}
