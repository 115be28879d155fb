/**
 * V8 frees shared memory once every thread has collected its view of it, but does not count it when it decides to
 * collect. A quiet thread would so keep every set of tables that it ever ran. An ordinary buffer does count, and past
 * 64 MiB starts an incremental collection; left untouched, it takes no real memory.
 */
const PROMPT_BYTES = 80 * 2 ** 20;
const TOLERATED_BYTES = 16 * 2 ** 20;
/** By then the swap is over, and nothing refers to the old tables. */
const DELAY_MS = 1000;

/** Gives a function for one thread to call with the size of the tables that it has stopped using. */
export function trackRetiredTables(): (bytes: number) => void {
  let retired = 0;
  return (bytes) => {
    retired += bytes;
    if (retired < TOLERATED_BYTES) return;
    retired = 0;
    setTimeout(() => Buffer.allocUnsafeSlow(PROMPT_BYTES), DELAY_MS).unref();
  };
}
