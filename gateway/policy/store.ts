/** Changes the policy and the room restrictions. Both are kept in the head of the dictionaries' store. */
import { changedFields, type Policy } from '../../shared/conduct/policy.ts';
import { type Author, requireExpected } from '../../shared/dictionary/store/change.ts';
import type { Head, PolicyChange, Restriction } from '../../shared/dictionary/store/layout.ts';
import { newStamp, type Store } from '../../shared/dictionary/store/store.ts';
import { HushgateError } from '../../shared/errors.ts';

const MAX_RESTRICTIONS = 1000;

export const noPolicy = () =>
  new HushgateError('not_found', 'no policy is set; "hushgate policy use community" sets one');

export const inForce = ({ restrictions = [] }: Pick<Head, 'restrictions'>, now: number): Restriction[] =>
  restrictions.filter(({ until }) => until > now);

/** Commits what `decide` returns as a new revision, unless the policy is like that already. */
export async function changePolicy(
  store: Store,
  author: Author,
  decide: (head: Head) => Promise<Pick<PolicyChange, 'kind' | 'policy' | 'to'>>,
): Promise<{ revision: number; changed: string[] }> {
  let changed: string[] = [];
  const revision = await store.commit(async (head) => {
    const current = head.policy?.policy ?? null;
    requireExpected(head, 'the policy', current ? head.policy : undefined, author);
    const change = await decide(head);
    changed = changedFields(current, change.policy);
    if (changed.length === 0 && (current === null) === (change.policy === null)) return undefined;
    const revisionId = { revision: head.revision + 1, stamp: newStamp() };
    const policy = { ...change, changed, revision: revisionId.revision, by: author.by, at: Date.now() };
    return { revisionId, writes: [], policy };
  });
  return { revision, changed };
}

/** Returns the policy as it was at a revision, or `null` if none was set then. */
export async function policyAt(store: Store, head: Head, revision: number): Promise<Policy | null> {
  const history = await store.policyHistory();
  if (history.length === 0) throw noPolicy();
  const change = history.find((each) => each.revision <= revision);
  if (change && revision <= head.revision) return change.policy;
  const cause = change ? `the newest is ${head.revision}` : `its history begins at ${history.at(-1)?.revision}`;
  throw new HushgateError('not_found', `the policy has no revision ${revision}: ${cause}`);
}

/** Sets a room's lock or slow mode, or lifts it if `wanted` is undefined. This makes no revision. */
export async function restrictRoom(
  store: Store,
  { room, kind }: Pick<Restriction, 'room' | 'kind'>,
  wanted: Restriction | undefined,
): Promise<Restriction | undefined> {
  let stored: Restriction | undefined;
  await store.commit(async (head) => {
    const all = inForce(head, Date.now());
    const current = all.find((each) => each.room === room && each.kind === kind);
    const others = all.filter((each) => each !== current);
    if (!wanted && !current)
      throw new HushgateError('not_found', `the room is not ${kind === 'lock' ? 'locked' : kind}`);
    if (wanted && others.length >= MAX_RESTRICTIONS)
      throw new HushgateError('too_large', `${MAX_RESTRICTIONS} locks and slow modes are in force, which is the limit`);
    // A lock that is prolonged keeps its start, so those whom it shut out do not come to count as established.
    stored = wanted && { ...wanted, since: current?.since ?? wanted.since };
    return { revisionId: head, writes: [], restrictions: stored ? [...others, stored] : others };
  });
  return stored;
}
