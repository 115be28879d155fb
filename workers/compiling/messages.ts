/** What crosses the boundary to a dictionary thread. */
import type { ErrorCode } from '../../shared/errors.ts';

export interface Order {
  task: string;
  args: unknown[];
  /** The task is long: it gives way to chat, and the thread ends afterwards to hand its memory back. */
  heavy: boolean;
}

export type Reply = { value: unknown } | { error: { name: string; message: string; stack?: string; code?: ErrorCode } };

/** The `pages` of an upload or an export are moved, not copied. */
export function transfersOf(values: unknown[]): ArrayBuffer[] {
  return values.flatMap((value) => {
    const pages = (value as { pages?: Uint8Array<ArrayBuffer>[] } | undefined)?.pages;
    return pages?.map(({ buffer }) => buffer) ?? [];
  });
}
