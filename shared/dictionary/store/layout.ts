/**
 * How dictionaries and the policy are stored in Redis, under `{hushgate}:dictionaries`:
 *
 *   :head          hash   format, revision, stamp, touched, deleted, policy, restrictions, and `d:NAME` -> Version
 *   :history:NAME  list   Entry, newest first
 *   :policies      list   PolicyChange, newest first
 *   :blob:ID       hash   0, 1, 2... -> the parts of a snapshot, an edit or an edition; ID is their digest
 *   :gateways      hash   gateway id -> its last heartbeat
 *
 * A dictionary is a snapshot and the edits made since. Blobs never change and are uploaded first, part by part, so a
 * change of any size comes down to one small atomic write of the head. Version 0.1.0 neither reads nor writes the
 * fields `policy` and `restrictions`.
 */
import { createHash } from 'node:crypto';
import type { Policy } from '../../conduct/policy.ts';
import { key } from '../../redis/connection.ts';
import type { Change } from '../api.ts';

export const FORMAT = 1;

export const HEAD = key('dictionaries', 'head');
export const GATEWAYS = key('dictionaries', 'gateways');
export const CHANNEL = key('dictionaries', 'changed');
export const POLICY_HISTORY = key('dictionaries', 'policies');
export const historyKey = (name: string): string => key('dictionaries', 'history', name);
export const blobKey = (id: string): string => key('dictionaries', 'blob', id);

export interface Snapshot {
  id: string;
  parts: number;
  bytes: number;
}

/**
 * Describes what a dictionary holds. Each of its states is named by the id of a blob: the pushed snapshot, or the last
 * edit.
 */
export interface Content {
  description?: string | undefined;
  rules: number;
  allow: number;
  /** An upper bound on the entries that it takes in the compiled tables. */
  entries: number;
  snapshot: Snapshot;
  /** Earlier states, ending with the snapshot's. A gateway that compiled any of them can catch up by edits alone. */
  merged: string[];
  edits: string[];
  /** How many rules and phrases `edits` name. */
  edited: number;
  /** For a copy of a built-in dictionary: the blob that holds the edition it came from, and that edition's digest. */
  edition?: { id: string; digest: string } | undefined;
}

export interface Version extends Content {
  name: string;
  revision: number;
  by: string;
  at: number;
}

export interface Entry {
  change: Change;
  /** There is no content after a deletion. */
  content?: Content | undefined;
}

export interface PolicyChange {
  revision: number;
  kind: 'push' | 'rollback' | 'delete' | 'recovery';
  by: string;
  at: number;
  /** There is no policy after a deletion. */
  policy: Policy | null;
  /** The fields that differ from the policy before. */
  changed: string[];
  /** The revision that a rollback went back to. */
  to?: number | undefined;
}

/** A lock or a slow mode that a moderator has put on a room. */
export interface Restriction {
  room: string;
  kind: 'lock' | 'slow';
  since: number;
  until: number;
  intervalMs?: number | undefined;
  by: string;
  reason?: string | undefined;
}

/**
 * Identifies a revision. A Redis that has lost writes uses their numbers again, so each revision also has a random
 * stamp.
 */
export interface RevisionId {
  revision: number;
  stamp: string;
}

/** The whole set of dictionaries, and the policy. Revision 0 is an empty Redis. */
export interface Head extends RevisionId {
  /** This random value changes with every write, even one that makes no revision. */
  touched: string;
  /** The current version of each dictionary, sorted by name. */
  versions: Version[];
  /** Deleted dictionaries whose history is kept, oldest first. */
  deleted: string[];
  /** The last change of the policy, if it was ever set. */
  policy?: PolicyChange | undefined;
  /** Some of these may have ended. */
  restrictions?: Restriction[] | undefined;
}

export const statesOf = ({ merged, edits }: Content): string[] => [...merged, ...edits];
export const stateOf = ({ merged, edits }: Content): string => edits.at(-1) ?? merged[merged.length - 1];
export const blobsOf = (content: Content): string[] => [
  content.snapshot.id,
  ...statesOf(content).slice(1),
  ...(content.edition ? [content.edition.id] : []),
];
export const versionIn = (head: Head, name: string) => head.versions.find((version) => version.name === name);
export const rulesIn = (head: Head): number => head.versions.reduce((sum, { rules, allow }) => sum + rules + allow, 0);

/** Copies the content without the older merged states, which only help a gateway to catch up. */
export function contentOf(content: Content): Content {
  const { description, rules, allow, entries, snapshot, merged, edits, edited, edition } = content;
  return { description, rules, allow, entries, snapshot, merged: merged.slice(-1), edits, edited, edition };
}

/** Tells whether a gateway runs changes that Redis does not have. */
export function isAhead(gateway: RevisionId, stored: RevisionId): boolean {
  return gateway.revision > stored.revision || (gateway.revision === stored.revision && gateway.stamp !== stored.stamp);
}

/** Revision 1 holds only the built-in dictionaries, so writing over it loses nobody's work. */
export const hasOnlyBuiltins = ({ revision }: RevisionId): boolean => revision <= 1;

export function digestOf(parts: readonly string[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\n');
  return hash.digest('hex').slice(0, 24);
}
