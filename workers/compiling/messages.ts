/** The messages between the event loop and a dictionary thread. */
import type { ErrorCode } from '../../shared/errors.ts';

export interface TaskRequest {
  task: string;
  args: unknown[];
  /** A heavy task runs at a lower priority than chat, and its thread ends afterwards to free its memory. */
  heavy: boolean;
}

export type TaskReply =
  { value: unknown } | { error: { name: string; message: string; stack?: string; code?: ErrorCode } };

/** The `pages` of an upload or an export are moved, not copied. */
export function transfersOf(values: unknown[]): ArrayBuffer[] {
  return values.flatMap((value) => {
    const pages = (value as { pages?: Uint8Array<ArrayBuffer>[] } | undefined)?.pages;
    return pages?.map(({ buffer }) => buffer) ?? [];
  });
}
