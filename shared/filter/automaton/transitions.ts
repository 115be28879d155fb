import { BASE, CHECK, FAIL, OUTPUT, ROOT, STATE_BITS, STATE_CELLS } from './layout.ts';

/** Returns the root's child for `symbol`. */
export function firstState(symbol: number): number {
  return (symbol + 1) << STATE_BITS;
}

function wideChild(cells: Int32Array, buckets: Int32Array, directory: number, symbol: number): number {
  const bits = buckets[directory];
  const bucket = directory + 1 + 2 * (symbol & ((1 << bits) - 1));
  if (((buckets[bucket] >>> (symbol >> bits)) & 1) === 0) return ROOT;
  for (let child = buckets[bucket + 1]; child < buckets[bucket + 3]; child += STATE_CELLS) {
    if (cells[child + CHECK] === ~symbol) return child;
  }
  return ROOT;
}

/** Returns the child of `state` for `symbol`, or ROOT if there is none. */
export function childOf(cells: Int32Array, buckets: Int32Array, state: number, symbol: number): number {
  const base = cells[state + BASE];
  if (base < 0) return wideChild(cells, buckets, ~base, symbol);
  const child = base + symbol * STATE_CELLS;
  return cells[child + CHECK] === state ? child : ROOT;
}

/** Reads `symbol`, and returns the state for the longest suffix of the text so far that begins some key. */
export function advance(cells: Int32Array, buckets: Int32Array, from: number, symbol: number): number {
  let state = from;
  do {
    const base = cells[state | BASE];
    if (base >= 0) {
      const child = (base + (symbol << STATE_BITS)) | 0;
      if (cells[child | CHECK] === state) return child;
    } else {
      const child = wideChild(cells, buckets, ~base, symbol);
      if (child !== ROOT) return child;
    }
    state = cells[state | FAIL];
  } while (state !== ROOT);
  return firstState(symbol);
}

/** Returns the index of the first output of the keys that end at `state`, or 0 if no key ends there. */
export function outputOf(cells: Int32Array, state: number): number {
  return cells[state | OUTPUT];
}
