import type { Action } from '../../shared/filter/filter.ts';

/**
 * A message with its verdict. What would only be encoded again is kept as JSON text, to be spliced into frames and
 * journal records. Names (`messageId`, `user`, `room`) are 1 to 256 well-formed UTF-16 units with no control character.
 */
export interface Checked {
  readonly messageId: string;
  /** The sender chose the id, so it may send the message again. An id that the gateway made is never seen twice. */
  readonly retryable: boolean;
  readonly user: string | undefined;
  readonly room: string | undefined;
  readonly roles: readonly string[] | undefined;
  /** As typed. */
  readonly text: string;
  readonly metaJson: string | undefined;
  /** It came by `publish`, so delivering it is the gateway's job and not the chat server's. */
  readonly published: boolean;
  /** Milliseconds since 1970. */
  readonly at: number;
  readonly revision: number;
  readonly action: Action;
  readonly masked: string;
  /** Every hit. */
  readonly hitsJson: string;
  /** The hits that go to review; `undefined` when there are none, and the message makes no case. */
  readonly reviewHitsJson: string | undefined;
  /** The highest among the hits that go to review. */
  readonly severity: number;
}
