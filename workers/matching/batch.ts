/** What crosses the boundary to a matching thread. Columns of strings and numbers clone far faster than objects. */
import type { Compiled } from '../../shared/filter/compile.ts';
import type { Action } from '../../shared/filter/filter.ts';
import type { HitDetails } from '../../shared/queue/case-hits.ts';

/** Messages to check. A message has the same index in each list. Rooms and roles may be empty: see `Pool.scoped`. */
export interface Batch {
  texts: string[];
  rooms: (string | undefined)[];
  roles: (readonly string[] | undefined)[];
  /** Whether the texts are names. They are messages by default. */
  kind?: 'message' | 'name' | undefined;
  /** Whether the thread should also read the traits that a policy's checks need. */
  withTraits?: boolean;
}

export interface Swap {
  compiled: Compiled;
  revision: number;
  /** The size of the tables that this makes unused. */
  retiredBytes: number;
}

/** The messages of a batch that had hits, each with the same index in every list. All other messages are clean. */
export interface Findings {
  revision: number;
  /** The position of each in the batch. */
  positions: number[];
  actions: Action[];
  masked: string[];
  hitsJson: string[];
  /** The hits that go to review, as JSON. `true` stands for all of the hits, which is usual, and `false` for none. */
  reviewHitsJson: (boolean | string)[];
  hitDetails: (HitDetails | undefined)[];
  severities: number[];
  /** The positions of messages on which the filter threw. */
  failed: number[];
  /** One row of traits for every message of the batch, if they were asked for and a thread checked it. */
  traits: Int32Array<ArrayBuffer> | undefined;
}

export function noFindings(revision: number): Findings {
  return {
    revision,
    positions: [],
    actions: [],
    masked: [],
    hitsJson: [],
    reviewHitsJson: [],
    hitDetails: [],
    severities: [],
    failed: [],
    traits: undefined,
  };
}
