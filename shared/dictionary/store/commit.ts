/** Turns a planned change into commands that Redis runs atomically. */
import { loadScript } from '../../redis/script.ts';
import type { Change } from '../api.ts';
import {
  blobKey,
  blobsOf,
  CHANNEL,
  type Content,
  contentOf,
  type Entry,
  FORMAT,
  HEAD,
  type Head,
  historyKey,
  POLICY_HISTORY,
  type RevisionId,
  type Version,
  versionIn,
} from './layout.ts';
import type { StoreLimits } from './limits.ts';

export interface Write {
  name: string;
  /** If there is no version, the dictionary is deleted. */
  version?: Version | undefined;
  /** The entry for the history. A merge has none, because it changes no rule. */
  change?: Change;
}

/** A plan that has no `policy` or no `restrictions` leaves them as they are. */
export interface Plan extends Pick<Head, 'policy' | 'restrictions'> {
  revisionId: RevisionId;
  writes: Write[];
  /** A recovery may be written even when a gateway is ahead of Redis. */
  isRecovery?: boolean;
}

interface Transaction {
  /** The blobs that must be complete in Redis, each with its number of parts. */
  needs: [key: string, parts: number][];
  commands: string[][];
}

/** A blob that is no longer used expires after this time, so that anyone who is still reading it can finish. */
const RELEASED_MS = 300_000;
const DELETED_KEPT = 100;

export const runTransaction = loadScript<'done' | 'overtaken' | 'incomplete'>(
  'shared/dictionary/store/lua/commit.lua',
  { CHANNEL },
);

function trim(history: Entry[], { historyLength, historyBytes }: StoreLimits): Entry[] {
  const snapshots = new Set<string>();
  let bytes = 0;
  return history.slice(0, historyLength).filter(({ content }, index) => {
    if (content && !snapshots.has(content.snapshot.id)) {
      snapshots.add(content.snapshot.id);
      bytes += content.snapshot.bytes;
    }
    return index < 2 || bytes <= historyBytes;
  });
}

function blobsIn(version: Content | undefined, history: Entry[]): Set<string> {
  const contents = [version, ...history.map(({ content }) => content)];
  return new Set(contents.flatMap((content) => (content ? blobsOf(content) : [])));
}

export async function transactionOf(
  head: Head,
  { revisionId, writes, policy, restrictions }: Plan,
  touched: string,
  limits: StoreLimits,
  historyOf: (name: string) => Promise<Entry[]>,
): Promise<Transaction> {
  const { needs, commands }: Transaction = { needs: [], commands: [] };
  const run = (...command: (string | number)[]) => commands.push(command.map(String));
  const release = (id: string) => run('PEXPIRE', blobKey(id), RELEASED_MS);
  const deleted = new Set(head.deleted);

  for (const { name, version, change } of writes) {
    const earlier = await historyOf(name);
    const history = change ? trim([{ change, content: version && contentOf(version) }, ...earlier], limits) : earlier;
    const [held, kept] = [blobsIn(versionIn(head, name), earlier), blobsIn(version, history)];
    for (const id of held) if (!kept.has(id)) release(id);
    for (const id of kept) {
      const isSnapshot = id === version?.snapshot.id;
      if (isSnapshot || !held.has(id)) {
        needs.push([blobKey(id), isSnapshot ? version.snapshot.parts : 1]);
        run('PERSIST', blobKey(id));
      }
    }
    if (change) {
      run('LPUSH', historyKey(name), JSON.stringify(history[0]));
      run('LTRIM', historyKey(name), 0, history.length - 1);
    }
    deleted.delete(name);
    if (version) run('HSET', HEAD, `d:${name}`, JSON.stringify(version));
    else {
      run('HDEL', HEAD, `d:${name}`);
      deleted.add(name);
    }
  }

  for (const name of [...deleted].slice(0, -DELETED_KEPT)) {
    for (const id of blobsIn(undefined, await historyOf(name))) release(id);
    run('UNLINK', historyKey(name));
    deleted.delete(name);
  }
  if (policy) {
    run('HSET', HEAD, 'policy', JSON.stringify(policy));
    run('LPUSH', POLICY_HISTORY, JSON.stringify(policy));
    run('LTRIM', POLICY_HISTORY, 0, limits.historyLength - 1);
  }
  if (restrictions) run('HSET', HEAD, 'restrictions', JSON.stringify(restrictions));
  const { revision, stamp } = revisionId;
  const fields = { format: FORMAT, revision, stamp, touched, deleted: JSON.stringify([...deleted]) };
  run('HSET', HEAD, ...Object.entries(fields).flat());
  return { needs, commands };
}
