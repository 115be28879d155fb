/**
 * V8 frees shared memory only when every thread has collected its view of it, but that memory does not trigger a
 * collection. An idle thread would therefore keep all its old tables. Allocating an ordinary buffer of over 64 MiB does
 * trigger one, and the buffer takes no real memory as long as it is not written.
 */
const TRIGGER_BYTES = 80 * 2 ** 20;
const TOLERATED_BYTES = 16 * 2 ** 20;
/** After this delay the swap is over, and nothing refers to the old tables. */
const DELAY_MS = 1000;

/** Returns a function that a thread calls with the size of the tables that it has stopped using. */
export function trackRetiredTables(): (bytes: number) => void {
  let retired = 0;
  return (bytes) => {
    retired += bytes;
    if (retired < TOLERATED_BYTES) return;
    retired = 0;
    setTimeout(() => Buffer.allocUnsafeSlow(TRIGGER_BYTES), DELAY_MS).unref();
  };
}
