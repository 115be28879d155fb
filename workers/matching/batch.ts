/** What crosses the boundary to a matching thread. Columns of strings and numbers clone far faster than objects. */
import type { Compiled } from '../../shared/filter/compile.ts';
import type { Action } from '../../shared/filter/filter.ts';

/** Messages to check, one index across the three lists. Rooms and roles may be left empty: see `Pool.scoped`. */
export interface Batch {
  texts: string[];
  rooms: (string | undefined)[];
  roles: (readonly string[] | undefined)[];
}

export interface Swap {
  compiled: Compiled;
  revision: number;
  /** The size of the tables that this makes unused. */
  retiredBytes: number;
}

/** The messages of a batch that had hits, one index across the lists. Every other message is clean. */
export interface Findings {
  revision: number;
  /** Where each stands in the batch. */
  positions: number[];
  actions: Action[];
  masked: string[];
  hitsJson: string[];
  /** `true`, as it nearly always is, when every hit goes to review; `false` when none does; else those that do. */
  reviewHitsJson: (boolean | string)[];
  severities: number[];
  /** The positions of messages on which the filter threw. */
  failed: number[];
}

export function noFindings(revision: number): Findings {
  return {
    revision,
    positions: [],
    actions: [],
    masked: [],
    hitsJson: [],
    reviewHitsJson: [],
    severities: [],
    failed: [],
  };
}
