import type { Action } from '../../shared/filter/filter.ts';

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
  /** The hits that go to review; `undefined` when there are none, and the message makes no case. */
  readonly reviewHitsJson: string | undefined;
  /** The highest severity among the hits that go to review. */
  readonly severity: number;
}
