/** The steps that every change to one dictionary has in common. */
import { HushgateError } from '../../errors.ts';
import type { Change, Difference, Written } from '../api.ts';
import type { Write } from './commit.ts';
import { differenceOf, NOTHING } from './difference.ts';
import { type Content, type Entry, type Head, type Version, versionIn } from './layout.ts';
import { newStamp, type Store } from './store.ts';

export interface Author {
  by: string;
  /**
   * The condition for the change. A list of revisions requires that the dictionary is unchanged since one of them.
   * `any` requires that it exists, and `none` that it does not.
   */
  expects?: number[] | 'any' | 'none' | undefined;
}

export interface ChangeResult {
  kind: Change['kind'];
  /** If there is no content, the dictionary is deleted. */
  content?: Content;
  difference: Difference;
  warnings?: string[];
  to?: number;
}

export function writeOf(
  name: string,
  { kind, content, difference, to }: ChangeResult,
  revision: number,
  by: string,
): Write {
  const signature = { revision, by, at: Date.now() };
  return {
    name,
    version: content && { ...content, name, ...signature },
    change: { ...signature, kind, rules: content?.rules ?? 0, to, ...difference },
  };
}

export function existing(head: Head, name: string): Version {
  const version = versionIn(head, name);
  if (version) return version;
  const hint = head.deleted.includes(name) ? 'it was deleted, and a rollback brings it back' : 'a push creates one';
  throw new HushgateError('not_found', `there is no dictionary ${JSON.stringify(name)}; ${hint}`);
}

export async function historyOf(store: Store, name: string): Promise<Entry[]> {
  const history = await store.history(name);
  if (history.length === 0) throw new HushgateError('not_found', `there is no dictionary ${JSON.stringify(name)}`);
  return history;
}

/** Returns what a dictionary held at a revision. The revision need not be one that changed this dictionary. */
export async function contentAt(store: Store, head: Head, name: string, revision: number): Promise<Content> {
  const history = await historyOf(store, name);
  const entry = history.find(({ change }) => change.revision <= revision);
  if (entry?.content && revision <= head.revision) return entry.content;
  let cause = `its history begins at revision ${history[history.length - 1].change.revision}`;
  if (entry) cause = `it was deleted at revision ${entry.change.revision}`;
  if (revision > head.revision) cause = `the newest is ${head.revision}`;
  throw new HushgateError('not_found', `${JSON.stringify(name)} has no revision ${revision}: ${cause}`);
}

export function checkExpectation(head: Head, name: string, author: Author): void {
  requireExpected(head, JSON.stringify(name), versionIn(head, name), author);
}

/** Throws unless the current version of `subject`, which is undefined if there is none, is what the author expects. */
export function requireExpected(
  head: Head,
  subject: string,
  version: Pick<Version, 'revision' | 'by'> | undefined,
  { expects }: Author,
): void {
  if (expects === undefined) return;
  const isMet = Array.isArray(expects)
    ? version && expects.some((revision) => version.revision <= revision && revision <= head.revision)
    : (expects === 'any') === (version !== undefined);
  if (isMet) return;
  const fact = version ? `was last changed at revision ${version.revision}, by ${version.by}` : 'does not exist';
  throw new HushgateError('precondition_failed', `${subject} ${fact}; look at it again, then retry`);
}

/**
 * Commits the change that `decide` returns as a new revision. If it returns only warnings, nothing changes. It is
 * called again if another writer commits first.
 */
export async function change(
  store: Store,
  name: string,
  author: Author,
  decide: (head: Head) => Promise<ChangeResult | { warnings: string[] }>,
): Promise<Written> {
  let answer!: Omit<Written, 'name' | 'revision'>;
  const revision = await store.commit(async (head) => {
    checkExpectation(head, name, author);
    const outcome = await decide(head);
    const { warnings = [] } = outcome;
    if (!('kind' in outcome)) {
      answer = { rules: existing(head, name).rules, warnings, difference: differenceOf(NOTHING, NOTHING) };
      return undefined;
    }
    answer = { rules: outcome.content?.rules ?? 0, warnings, difference: outcome.difference };
    const revisionId = { revision: head.revision + 1, stamp: newStamp() };
    return { revisionId, writes: [writeOf(name, outcome, revisionId.revision, author.by)] };
  });
  return { name, revision, ...answer };
}
