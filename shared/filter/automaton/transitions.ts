import * as layout from './layout.ts';

// V8 folds a module's own constants into machine code, but loads and checks imported ones at every use. In these few
// lines, which run for every character, that is a third of the time.
const { BASE, CHECK, FAIL, OUTPUT, ROOT, STATE_CELLS } = layout;

/** The root's child by `symbol`. */
export function firstState(symbol: number): number {
  return (symbol + 1) * STATE_CELLS;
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

/** The child of `state` by `symbol`, or ROOT if it has none. */
export function childOf(cells: Int32Array, buckets: Int32Array, state: number, symbol: number): number {
  const base = cells[state + BASE];
  if (base < 0) return wideChild(cells, buckets, ~base, symbol);
  const child = base + symbol * STATE_CELLS;
  return cells[child + CHECK] === state ? child : ROOT;
}

/** The state for the longest suffix of what was read, `symbol` included, that begins some key. */
export function advance(cells: Int32Array, buckets: Int32Array, from: number, symbol: number): number {
  let state = from;
  do {
    const base = cells[state + BASE];
    if (base >= 0) {
      const child = (base + symbol * STATE_CELLS) | 0;
      if (cells[child | CHECK] === state) return child;
    } else {
      const child = wideChild(cells, buckets, ~base, symbol);
      if (child !== ROOT) return child;
    }
    state = cells[state | FAIL];
  } while (state !== ROOT);
  return (symbol + 1) * STATE_CELLS;
}

/** The first of the outputs of the keys that end at `state`, or 0 if none does. */
export function outputOf(cells: Int32Array, state: number): number {
  return cells[state | OUTPUT];
}
