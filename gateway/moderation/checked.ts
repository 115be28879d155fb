import type { Action } from '../../shared/filter/filter.ts';
import type { CaseAdditions } from '../../shared/queue/api.ts';

/**
 * A message with its verdict. Fields that end in `Json` are JSON text, which goes into frames and journal records
 * without being encoded again. Names (`messageId`, `user`, `room`) are 1 to 256 well-formed UTF-16 units with no control character.
 */
export interface Checked {
  readonly messageId: string;
  /** Whether the sender chose the id, and so may send the message again. An id that the gateway made never recurs. */
  readonly retryable: boolean;
  readonly user: string | undefined;
  readonly room: string | undefined;
  readonly roles: readonly string[] | undefined;
  /** When its sender joined the community, in milliseconds since 1970. */
  readonly joinedAt: number | undefined;
  /** The text as it was typed. */
  readonly text: string;
  readonly metaJson: string | undefined;
  /** Whether it came by `publish`, in which case the gateway delivers it and the chat server does not. */
  readonly published: boolean;
  /** Whether its sender is shadowed, in which case nobody else may see it. */
  readonly shadow: boolean;
  /** Milliseconds since 1970. */
  readonly at: number;
  readonly revision: number;
  readonly action: Action;
  readonly masked: string;
  /** Every hit. */
  readonly hitsJson: string;
  /** The hits that go to review; `undefined` when there are none. */
  readonly reviewHitsJson: string | undefined;
  /** The highest severity among the hits that go to review. */
  readonly severity: number;
  /** What a policy's checks add to its case. A message with neither these nor hits for review makes no case. */
  readonly additions: CaseAdditions | undefined;
}
